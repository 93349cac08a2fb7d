"""The paper form: one row a grouting pass."""

from pileqa.ingest.kinds.common import CEMENT_HEADERS, PASS_HEADERS, PILE, PRESSURE_HEADERS, REMARK, refers
from pileqa.ingest.spec import Field, Kind

GROUTING_RECORD = Kind(
    "grouting-record",
    (
        PILE,
        Field("pass", "integer", PASS_HEADERS, None, (1, 99), required=True),
        Field("pressure_mpa", "number", f"{PRESSURE_HEADERS}|终止压力|终止注浆压力|终压|final pressure", "MPa", (0, 50)),
        Field("cement_kg", "number", CEMENT_HEADERS, "kg", (0, 2e5), additive=True),
        Field("date", "date", "注浆日期|日期|施工日期|grouting date", in_title=True),
        Field("age_d", "number", "龄期|注浆时龄期|注浆龄期|pile age", "d", (0, 5000)),
        Field("opening_pressure_mpa", "number", "开塞压力|开阀压力|劈裂压力|开启压力|burst pressure", "MPa", (0, 100)),
        Field("flush_water_kg", "number", "开塞清水量|清水量|冲洗水量|flush", "kg", (0, 1e5), additive=True),
        REMARK,
    ),
    subject="pile",
    key=("pile", "pass"),
    needs=(("pile",), ("pass",), ("pressure_mpa",), ("cement_kg",)),
    refers_to=refers("piles", "pile"),
    example=(
        {
            "pile": "EXAMPLE", "pass": 1, "date": "2026-03-14", "opening_pressure_mpa": 0.8, "pressure_mpa": 1.3,
            "cement_kg": 3100, "flush_water_kg": 600, "remark": None,
        },
    ),
)  # fmt: skip
