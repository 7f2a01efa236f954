! Options in GALAHAD's form: expo solve examples/hs71.sif --spec examples/tight.spc
BEGIN EXPO SPECIFICATIONS
  maximum-number-of-iterations   500
  absolute-primal-accuracy       1.0D-12
  relative-primal-accuracy       1.0D-12
  absolute-dual-accuracy         1.0D-10
  relative-dual-accuracy         1.0D-10
  hessian-available              yes
END EXPO SPECIFICATIONS
