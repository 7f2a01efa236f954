g3 1 1 0	# maximise width * depth, with 2 width + depth <= 40: 200 at (10, 20), and a metre of fence is worth 10
 2 1 1 0 0
 0 1
 0 0
 0 2 0
 0 0 0 1
 0 0 0 0 0
 2 2
 0 0
 0 0 0 0 0
C0
n0
O0 1
o2
v0
v1
d1
0 10
x2
0 9
1 19
r
1 40
b
2 0
2 0
k1
1
J0 2
0 2
1 1
G0 2
0 0
1 0
