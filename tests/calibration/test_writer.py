"""The writer and the reader of calibrations agree."""

import pytest

from calibration import writer
from ocpflow.data import calibrated


def test_what_is_written_reads_back_and_another_format_is_refused(tmp_path, monkeypatch):
    values = {"table": [[1, 2.5e-7], [-3, 4]], "rests_on": "η at [\n1, 2 ]", "empty": []}
    path = writer.write("made_up", writer.__file__, values, folder=tmp_path)
    monkeypatch.setattr(calibrated, "FOLDER", tmp_path)
    assert calibrated.calibration("made_up") == {"format": 1, "script": "calibration/writer.py", **values}
    assert "[1, 2.5e-07]" in path.read_text(encoding="utf-8")
    with pytest.raises(RuntimeError, match="has format 1, and this code reads 2"):
        calibrated.calibration("made_up", format=2)
