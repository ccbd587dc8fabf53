import pytest
from liftwright.outputs.wording import advice_text
from liftwright.pipelines import check, load
from liftwright.pipelines.stages.advice import advice_for, advice_on, responses


@pytest.fixture(scope="module")
def block():
    design = load("hook-block")
    return design, check(design), responses(design)


def test_a_rope_is_not_made_thinner_than_its_rating(block):
    design, result, found = block
    assert [advice.key for advice in advice_for(result, design, result.checks, found)] == ["sheaves.diameter"]


def test_advice_names_what_it_raises_and_fails_nothing(block):
    design, result, found = block
    every = [advice for name in result.checks for advice in advice_on(name, design, result.checks, found)]
    assert {advice.change < 0 for advice in every} == {True, False}
    for advice in {advice.key + advice.advised: advice for advice in every}.values():
        after = check(design, set={advice.key: advice.advised})
        assert after.passed and after.checks[advice.check].utilisation < result.checks[advice.check].utilisation
    (larger_pin,) = (each for each in every if (each.check, each.key) == ("axle.notch_stress", "axle.diameter"))
    # The net section of the side plate goes from 240 − 90 to 240 − 99.
    assert larger_pin.side_effect.after / larger_pin.side_effect.before == pytest.approx(150 / 141)
    assert "raises side_plate.notch_stress from 0.60 to 0.64" in advice_text([larger_pin])[0]
