import numpy as np

from immersive.exercises.exercise import Sample, Walker
from immersive.session.samples import Moment, packed, unpacked


def test_samples_come_back_bit_for_bit_up_to_a_cut():
    chance, moments, points = np.random.default_rng(0), [], None
    for step in range(60):
        if step % 3:
            points = (
                None
                if step % 7 == 0
                else np.where(chance.random((5, 3)) < 0.2, np.nan, chance.normal(size=(5, 3)))
            )
        walker = Walker(*chance.normal(size=3).tolist()) if step % 4 else None
        incline = chance.normal() if step % 5 else None
        moments.append(
            Moment(
                step, Sample(step / 100, chance.random(), incline, walker, step > 50, points, step // 9), 0.01
            )
        )
    stream = packed(moments[:30], None) + packed(moments[30:], moments[29].sample.points)
    for then, now in zip(moments, unpacked(stream), strict=True):
        assert then._replace(sample=then.sample._replace(points=None)) == now._replace(
            sample=now.sample._replace(points=None)
        )
        np.testing.assert_array_equal(then.sample.points, now.sample.points)
    assert len(list(unpacked(stream[:-1]))) == 30
