import pickle

from liftwright.pipelines import Result, check


def test_a_result_of_the_api_pickles_and_equals_a_plain_result():
    result = check("lifting-lug")
    copy, plain = pickle.loads(pickle.dumps(result)), Result(**vars(result))
    assert isinstance(result, Result)
    assert copy == result == plain and plain == result
    assert result != check("lifting-lug", set={"name": "another"})
    assert "<table>" in copy._repr_html_()
