"""Goes from one state of equilibrium to the next. A control chooses the steps; the stepper commits them."""

from typing import NamedTuple, Protocol

from intrados.fem.solvers.cross_bracing import take_up_play
from intrados.fem.solvers.newton import Condition, PathPoint, Ramp
from intrados.numerics.arrays import Floats


class Trial(NamedTuple):
    """A predicted step to a load factor. With a `condition`, the factor is an unknown too."""

    step: Floats
    factor: float
    exact: bool = True  # see `Ramp.correct`
    condition: Condition | None = None


class Control(Protocol):
    def propose(self, point: PathPoint) -> Trial | None:
        """The next step to try from this point, or None at the end."""

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        """Whether to go on from the point that was found, which is None if Newton's method failed."""


class Stepper:
    def __init__(self, ramp: Ramp, start: PathPoint) -> None:
        self.ramp, self.point = ramp, start

    def attempt(self, trial: Trial) -> PathPoint | None:
        """History is committed only where it was evaluated, so a state that has any is solved exactly."""
        state = self.ramp.advance(self.point, trial.step, trial.factor - self.point.factor)
        exact = trial.exact or bool(state.history)
        found = self.ramp.correct(state, trial.factor, exact=exact, condition=trial.condition)
        if found:
            found.tangent.follow(self.point.tangent)
        if not self.ramp.system.can_slacken or self.point.tangent.unstable:
            return found
        stable = found is not None and found.tangent.unstable == 0
        if found and stable and not found.strayed:
            return found
        # From an unstable state Newton's method climbs, and may cross to cables that the load slackens.
        unstable = None if stable else found
        guess = unstable or self.ramp.linearise(
            state, trial.factor, self.ramp.loading(trial.factor), decide=True
        )
        return (guess and take_up_play(self.ramp, self.point, guess, exact=exact)) or unstable

    def step(self, control: Control) -> bool:
        """Try until one point is committed. False if the control has come to its end."""
        while trial := control.propose(self.point):
            found = self.attempt(trial)
            if control.accepts(self.point, found) and found:
                if found.balance.history:
                    state = found.state._replace(history=found.balance.history)
                    found = found._replace(state=state, balance=found.balance._replace(state=state))
                if found.caught is not None:
                    self.ramp.caught |= found.caught
                self.point = found
                return True
        return False

    def run(self, control: Control) -> PathPoint:
        while self.step(control):
            pass
        return self.point
