"""Uses every released item of the Python package. It must run unchanged."""

import lzwcore

packed = lzwcore.compress(data=b"abab", format="z", max_bits=12)
assert lzwcore.decompress(data=memoryview(packed), format="z", max_output=4) == b"abab"
assert isinstance(lzwcore.__version__, str)

core = lzwcore.Core(core="encoder", lanes=2)
port = next(port for port in core.ports if port.name == "m_axis_tdata")
assert port == lzwcore.Port("m_axis_tdata", 32, False, "m_axis_tvalid")
assert (port.width, port.is_input, port.valid) == (32, False, "m_axis_tvalid")
assert core.step(rst=0)["m_axis_tvalid"] == 0
assert "module packer (" in core.verilog(name="packer")

result = core.run(data=bytearray(b"abab"))
assert (result.output, result.input_bytes, result.output_bytes) == (packed, 4, 7)
assert (result.codes, result.clears, result.dropped_entries) == (3, 0, 0)
assert (result.ratio, result.bytes_per_cycle) == (4 / 7, 4 / result.cycles)
assert {"input", "output", "dictionary"} <= set(result.stalls) & set(result.lane_cycles)
assert lzwcore.Result(b"", 0, 0, 0.0, 0, 0.0, 0, 0, 0, {}).lane_cycles is None

for kind, options in [(lzwcore.OptionError, {"ways": 1}), (lzwcore.DataError, {})]:
    try:
        lzwcore.decompress(b"abab", **options)
    except kind as error:
        assert isinstance(error, lzwcore.Error) and isinstance(error, ValueError)
        assert error.output == b""
    else:
        raise AssertionError(kind)
