"""Small simulated files for `fuzz.py` to damage: one for each of wearmap's own parsers."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np

import wearmap
from wearmap.readers.diary import read_diary
from wearmap.simulation import simulate, simulate_day

START = datetime(2024, 3, 14, 23, 40)
N_EPOCHS = 40
EPOCHS = [
    (START + timedelta(minutes=at), count, round(count / 7 + 0.25, 2))
    for at, count in enumerate(np.random.default_rng(0).integers(0, 500, N_EPOCHS).tolist())
]
"""The time, the activity count and the light of each minute."""

_SIMULATED = {
    # The format, the name of its file, and hours that give a few kilobytes.
    "gt3x": ("a.gt3x", 0.003),
    "agd": ("a.agd", 0.2),
    "e4": ("a.zip", 0.003),
    "fitbit": ("a.zip", 0.3),
    "apple": ("a.xml", 0.3),
    "mtn": ("a.mtn", 0.1),
    "sensewear": ("a.xlsx", 0.3),
}


def _epochs(layout: str) -> str:
    rows = (
        layout.format(at=at, time=time, count=count, light=light, flag=int(at % 9 == 0))
        for at, (time, count, light) in enumerate(EPOCHS)
    )
    return "".join(f"{row}\n" for row in rows)


_ACTILIFE = """\
------------ Data File Created By ActiGraph GT3X+ ActiLife v6.13.4 date format M/d/yyyy at 30 Hz ---
Serial Number: simulated
Start Time 23:40:00
Start Date 3/14/2024
Epoch Period (hh:mm:ss) {epoch}
Download Time 09:00:00
Download Date 3/15/2024
Current Memory Address: 0
Current Battery Voltage: 4.00     Mode = 13
--------------------------------------------------
"""
_ACTIWARE = """\
"Actiware Export File  (Version 05.00 )"
"Actiwatch Type:","simulated"
"------------------------ Statistics ------------------------"
"REST","1","14/03/2024","23:45:00","15.00"
"-------------------- Epoch-by-Epoch Data -------------------"
"Line:","Line Number"
"Date:","Date"
"Time:","Time"
"Off-Wrist Status:","1 means not worn"
"Activity:","Activity (counts)"
"White Light:","White Light"
"Sleep/Wake:","Score (0=Sleep; 1=Wake)"
"Interval Status:","Active; Rest; Sleep; or Excluded"

"Line","Date","Time","Off-Wrist Status","Activity","White Light","Sleep/Wake","Interval Status",

"""
_ACTICAL = """\
Actical List Export File  (Version 03.00)
Identity:,simulated
Epoch#,Date,Time,Activity,Steps,Activity
,,,Counts,,Intensity
,,,,,(1=sedentary)
"""
_CONDOR = """\
+-------------+ Condor Instruments Report +-------------+
DEVICE_MODEL : simulated
+-------------------------------------------------------+
DATE/TIME;EVENT;PIM;LIGHT;STATE
"""
_POLAR = """\
Name,Sport,Date,Start time,Duration
simulated,RUNNING,14-03-2024,23:40:00,00:00:40
Sample rate,Time,HR (bpm),Speed (km/h)
"""

RECORDINGS = {
    "actilife": _ACTILIFE.format(epoch="00:01:00") + _epochs("{count},{at},{count},{flag}"),
    "actilife-raw": _ACTILIFE.format(epoch="00:00:00")
    + "Timestamp,Accelerometer X,Accelerometer Y\n"
    + _epochs("3/14/2024 23:40:{at:02}.000,{light},0.{count}"),
    "actiware": _ACTIWARE
    + _epochs('"{at}","{time:%d/%m/%Y}","{time:%T}","{flag}","{count}","{light}","1","REST",'),
    "actiwatch": "simulated\n14-Mar-2024\n23:40\n 4 \n30\nL000000\nF\n"
    + _epochs("{count} , {light}"),
    "actical": _ACTICAL + _epochs("{at},{time:%d-%b-%y},{time:%H:%M},{count},{flag},1"),
    "biobank": "acceleration (mg) - 2024-03-14 23:40:00 - 2024-03-14 23:43:15 - "
    + "sampleRate = 5 seconds,imputed\n"
    + _epochs("{light},{flag}"),
    "biobank-classified": "time,acc,light,sleep,MET\n" + _epochs("{time},{light},{flag},1,0.9"),
    "condor": _CONDOR + _epochs("{time:%d/%m/%Y %T};{flag};{count};{light};{flag}"),
    "geneactiv-csv": "Device Type,GENEActiv\nMeasurement Frequency,1.0 Hz\n\n"
    + _epochs("2024-03-14 23:40:{at:02}:000,0.{count},{light},1,{count},{flag},25.{at}"),
    "polar": _POLAR + _epochs("1,00:00:{at:02},1{at:02},{light}"),
    "withings": "start,duration,value\n" + _epochs('{time:%FT%T}+01:00,"[30,30]","[{count},7]"'),
    "table-people": "Start time: 2024-03-14 23:40\nuser,time,hr,Sleep,battery,label\n"
    + _epochs("1,{time:%H%M%S},{count},{flag},{at},sit")
    + _epochs("2,{time:%H%M%S},{count},{flag},{at},run"),
    "table-long": _epochs("{time};hr;{count}\n{time};light;{light}"),
    "table-steps": "time,steps\n" + _epochs("2024-03-{at:02} 10:00,1{count}"),
    "table-across": ",".join(["hour", *(f"Steps{at:02}" for at in range(60))])
    + "".join(f"\n2024-03-14 {at}:00," + ",".join(map(str, range(60))) for at in range(3)),
}
DIARIES = {
    "diary": "Subject,simulated\n\ndate,start,end,label\n"
    "14/03/2024,23:45,00:05,in bed\n15/03/2024,00:05,00:10,walk\n,00:12,,sit\n",
    "diary-seconds": "recording,onset,duration,label\nworn,0,300,sit\nworn,300.5,600,walk\n",
    "diary-elan": "body\t\t00:00:00.000\t0.0\t00:05:00.000\t300.0\tsit\n"
    "hands\t\t00:02:00.000\t120.0\t00:09:00.000\t540.0\ttype\n",
}
NAMES = (*RECORDINGS, *DIARIES, *_SIMULATED, "project")


def write_sample(name: str, folder: Path) -> tuple[Path, Callable[[Path], object]]:
    """Write one of `NAMES` into a folder. Gives its path, and the function that parses it."""
    if name == "project":
        examples = [wearmap.Example(0, 600, "first"), wearmap.Example(9_000, 9_600, "second")]
        taught = wearmap.teach(simulate_day(hours=4), examples, method="paper", map_shape=(4, 5))
        return taught.save(folder / "a"), open_project
    if name in _SIMULATED:
        file_name, hours = _SIMULATED[name]
        return simulate(name, folder / file_name, hours), read_recordings
    path = folder / "a.csv"
    path.write_text((RECORDINGS | DIARIES)[name], encoding="utf-8")
    return path, read_annotations if name in DIARIES else read_recordings


def read_recordings(path: Path) -> None:
    """Read a file, and check what every recording promises."""
    for recording in wearmap.read(path):
        assert recording.n_samples, "no samples"
        assert (np.diff(recording.time_s) > 0).all(), "times that do not rise"
        assert not np.isinf(recording.samples).any(), "infinite samples"


def read_annotations(path: Path) -> None:
    """Put a diary on a recording of the simulated minutes."""
    counts = np.array([count for _, count, _ in EPOCHS])
    recording = wearmap.Recording.from_array(counts, 1 / 60, name="worn")
    read_diary(path).annotate([replace(recording, start=START)])


def open_project(path: Path) -> None:
    """Open a project, and use what it holds."""
    wearmap.open_project(path).stays_frame()
