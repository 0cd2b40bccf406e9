from pytest import approx
from scipy import stats

from core.basics.regression import fit_line, student_95


def test_students_t_agrees_with_scipy():
    for freedom in (*range(1, 40), 100, 1000):
        assert student_95(freedom) == approx(stats.t.ppf(0.975, freedom), rel=0.003)


def test_a_line_agrees_with_scipy():
    xs, ys = [1, 2, 4, 7, 8], [2.1, 2.9, 5.3, 7.7, 9.4]
    ours, theirs = fit_line(xs, ys), stats.linregress(xs, ys)
    assert (ours.slope, ours.intercept, ours.slope_error) == approx((theirs.slope, theirs.intercept, theirs.stderr))
