"""Accelerograms, however they were saved."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from stanchion.verification.dynamics import oscillator

G = 9.80665
PEER = """PEER NGA STRONG MOTION DATABASE RECORD
Somewhere, 1/2/1990, Station 9, 180
ACCELERATION TIME SERIES IN UNITS OF G
NPTS=      4, DT=   .0200 SEC,
   .0000000E+00   .1500000E+00-.2500000E+00
   .5000000E-01
"""
COLUMNS = [
    "0 0\n0.02 0.15\n0.04 -0.25\n0.06 0.05\n",
    "Station 9\r\ntime,acc (g)\r\n0,0\r\n0.02,0.15\r\n\r\n0.04,-0.25\r\n0.06,5e-2\r\n",
    "t;a\n0;0\n0,02;0,15\n0,04;−0,25\n0,06;0,05\n;\n",
    '"t","a"\n"0","0"\n"0,02","0,15"\n"0,04","-0,25"\n"0,06","0,05"\n',
    "Northridge 1994\n\uff10 0\n0.02 0.15\n0.04 -0.25\n0.06 0.05\n",
    "# 4 samples\n0\t0\n0,02\t0,15\n0,04\t-0,25\n0,06\t0,05",
]


def read(tmp_path, text, *options, encoding="utf-8"):
    (tmp_path / "record.txt").write_bytes(text.encode(encoding))
    return st.read_record(tmp_path / "record.txt", *options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    ("text", "options"),
    [(PEER, ()), ("acc\n0\n0,15\n-0,25\n0,05", ("g", 0.02)), *((each, ("g",)) for each in COLUMNS)],
)
def test_every_layout_gives_the_same_record(tmp_path, text, options, encoding):
    record = read(tmp_path, text, *options, encoding=encoding)
    assert_allclose(record.times, (0, 0.02, 0.04, 0.06))
    assert_allclose(record.values / G, (0, 0.15, -0.25, 0.05))


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (COLUMNS[0], (), "which units"),
        (COLUMNS[0], ("g", 0.01), "its own times"),
        ("1\n2\n3\n", ("g",), "give its step"),
        ("0 1\n0.1 nan\n", ("g",), "line 2"),
        ("0 1\n0.1 2\n0.1 3\n", ("g",), "line 3"),
        ("0 1 2\n1 2 3\n", ("g",), "line 1"),
        ("", ("g",), "no column"),
        (PEER.replace("   .5000000E-01\n", ""), (), "has 3 values"),
        (PEER.replace("ACCELERATION", "VELOCITY"), (), "no record of acceleration"),
        (PEER, ("m/s2",), "units are g"),
        ("t,a\nNaN,0.1\n0.02,0.2\n0.04,0.1", ("g",), "line 2: not all of it is numbers"),
        ("t;a\nca. 0;0,1\n0,02;0,2\n0,04;0,1", ("g",), "line 2: not all of it is numbers"),
        ("0.1\n#N/A\n0.2\n0.1", ("g", 0.02), "line 2: a value must be a number"),
    ],
)
def test_a_doubtful_record_is_refused_by_its_cause(tmp_path, text, options, message):
    with pytest.raises(st.FileError, match=message):
        read(tmp_path, text, *options)


@pytest.mark.parametrize("scheme", ["newmark", "central"])
@pytest.mark.parametrize(("period", "inches"), [(0.5, 2.67), (1, 5.97), (2, 7.47)])
def test_el_centro_gives_chopras_peaks(samples, period, inches, scheme):
    model, node = oscillator(period)
    model.set_record("El Centro", st.read_record(samples / "records/elcentro_chopra.csv", "g"))
    history = st.analyse(
        model, st.TimeHistory(ground={"x": "El Centro"}, damping=0.02, scheme=scheme)
    )
    assert_allclose(np.abs(history.node(node).displacements[:, 0]).max() / 0.0254, inches, 0.01)
    assert not history.warnings


def test_the_public_records_open(samples):
    peer = st.read_record(samples / "records/RSN6_IMPVALL.I_I-ELC180.AT2")
    assert (len(peer.times), peer.times[1]) == (5372, 0.01)
    assert_allclose(peer.values[0] / G, 0.9984852e-3)
    assert_allclose(
        np.abs(st.read_record(samples / "records/elCentro.txt", "g").values).max() / G, 0.319, 1e-3
    )
