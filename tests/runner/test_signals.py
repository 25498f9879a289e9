"""A request to stop becomes a flag, and only an impatient second Ctrl-C cuts the run short."""

import signal
from concurrent.futures import ThreadPoolExecutor

import pytest

from ocpflow.runner import signals
from ocpflow.runner.signals import StopRequest


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1, signal.SIGINT])
def test_the_first_signal_is_remembered(number):
    stop = StopRequest()
    stop.listen()
    assert stop.signal == 0
    signal.raise_signal(number)
    signal.raise_signal(signal.SIGTERM)
    assert stop.signal == number


def test_a_second_ctrl_c_interrupts_unless_it_is_the_first_passed_on(monkeypatch):
    with StopRequest().listening():
        monkeypatch.setattr(signals, "IMPATIENCE", 1e9)
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        monkeypatch.setattr(signals, "IMPATIENCE", -1)
        with pytest.raises(KeyboardInterrupt):
            signal.raise_signal(signal.SIGINT)


def test_borrowed_handlers_are_given_back_and_an_ignored_signal_stays_ignored():
    signal.signal(signal.SIGTERM, signal.SIG_IGN)
    stop = StopRequest()
    with stop.listening():
        signal.raise_signal(signal.SIGTERM)
        assert signal.getsignal(signal.SIGINT) is not signal.default_int_handler
    assert stop.signal == 0 and signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_another_thread_borrows_nothing():
    def handler_meanwhile():
        with StopRequest().listening():
            return signal.getsignal(signal.SIGINT)

    with ThreadPoolExecutor() as pool:
        assert pool.submit(handler_meanwhile).result() is signal.default_int_handler
