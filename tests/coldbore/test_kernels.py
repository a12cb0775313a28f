import numba

from coldbore._pipeline.kernels import COMPILING, kernels_running


def test_only_the_solver_is_announced_as_the_long_compilation():
    def said_for(module):
        helper, said = numba.njit(lambda: 1), []

        def function():
            return helper()

        function.__module__ = module
        with kernels_running(lambda label, _: said.append(label)):
            numba.njit(function)()
        return said

    assert said_for("fem.assembly") == [COMPILING]
    for module, name in (("fem.pin", "fastener"), ("fem.dislocation_splines", "crack's front")):
        (label,) = said_for(module)
        assert name in label and "a few seconds" in label
