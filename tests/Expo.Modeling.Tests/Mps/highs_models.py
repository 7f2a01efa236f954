"""highs_models.py FILE...: prints HiGHS's reading of each MPS file as a line of JSON, and has HiGHS write it again as FILE.highs.mps."""
import json
import sys

import highspy


def dense(matrix, rows, columns):
    result = [[0.0] * columns for _ in range(rows)]
    for column in range(len(matrix.start_) - 1):
        for k in range(matrix.start_[column], matrix.start_[column + 1]):
            result[matrix.index_[k]][column] = matrix.value_[k]
    return result


def bounds(lower, upper):
    return [str(float(value)).replace("inf", "Infinity") for value in [*lower, *upper]]


for path in sys.argv[1:]:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    if highs.readModel(path) == highspy.HighsStatus.kError:
        sys.exit(f"HiGHS refuses {path}")
    highs.writeModel(path + ".highs.mps")
    model = highs.getModel()
    lp = model.lp_
    print(json.dumps({
        "Maximize": lp.sense_ == highspy.ObjSense.kMaximize,
        "Constant": lp.offset_,
        "Rows": [list(lp.col_cost_), *dense(lp.a_matrix_, lp.num_row_, lp.num_col_)],
        "Triangle": dense(model.hessian_, lp.num_col_, lp.num_col_),
        "Bounds": bounds(lp.col_lower_, lp.col_upper_) + bounds(lp.row_lower_, lp.row_upper_),
    }))
