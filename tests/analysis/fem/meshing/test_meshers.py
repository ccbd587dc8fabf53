from concurrent.futures import ThreadPoolExecutor

import numpy as np
from liftwright.analysis.fem.meshing.meshers import Meshers
from liftwright.analysis.worker import Worker
from liftwright.geometry.shapes import Z, box, centred, rod

PLATE = box(centred(200), centred(100), centred(10)).cut(rod(30, Z, centred(20)))


def test_the_rough_mesh_is_the_same_whenever_it_is_made(bench):
    made = []
    for at_once in (True, False):
        meshers = Meshers(bench.problem(PLATE), bench.worker)
        meshers.first(10**6)
        meshers.prepare_rough(10**6, at_once)
        finer = meshers.finer([np.array([[15.0, 0, 0, 2]])], 0.96, 10**6)
        made.append((finer.points, meshers.take_rough()[1].points))
    assert all(map(np.array_equal, *made))
    assert len(made[0][0]) > len(made[0][1])


def test_threads_that_share_a_worker_get_their_own_answers():
    with Worker("operator") as worker, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda k: worker.call("neg", k, seconds=60), range(200))) == [-k for k in range(200)]
