"""The formats that are known but not read, each with what to export instead."""

import re

from wearmap.errors import ReadError
from wearmap.readers.files import File
from wearmap.readers.text import marked_encoding, opening_lines

_AS_CSV = "Save the samples as CSV or Parquet, with a column of times and one for each channel."
_AS_EDF = "Export it as EDF or CSV."
_UNPACK = "Unpack it, and give the file or the folder."
_NO_RECORDING = "Give the file that the device or its program wrote."

_BY_CONTENT = (
    # A pattern for the first bytes, what such a file is, and what to do.
    (
        rb".{512}MDTC|.*MDTCPACK",
        "a Parmay Matrix BIN file",
        "Convert it to CSV, with GGIRread or actipy.",
    ),
    (rb"MATLAB \d", "a MATLAB MAT file", "Save the samples as CSV, with writetable."),
    (rb"\x89HDF\r\n", "an HDF5 file", _AS_CSV),
    (rb"CDF[\x01\x02\x05]", "a NetCDF file", _AS_CSV),
    (rb"\x93NUMPY|PK\x03\x04.{26}[^\0]{1,80}\.npy", "a NumPy file", _AS_CSV),
    (rb"\x80[\x02-\x05][\x95}\]c(]", "a Python pickle", _AS_CSV),
    (rb"(ARROW1|FEA1)\0", "an Arrow or Feather file", _AS_CSV),
    (rb"Obj\x01", "an Avro file, as Empatica's EmbracePlus writes", _AS_CSV),
    (rb"RD[XAB][23]\n|X\n\0\0\0[\x02\x03]", "an R data file", "Save it with write.csv."),
    (rb"\$FL[23]@", "an SPSS file", _AS_CSV),
    (rb"<stata_dta>", "a Stata file", _AS_CSV),
    (rb"\0{12}\xc2\xea\x81\x60|HEADER RECORD\*{7}LIB", "a SAS file", _AS_CSV),
    (rb"SQLite format 3\0", "an SQLite database, but not an ActiGraph AGD file", _AS_CSV),
    (rb"TDSm", "a LabVIEW TDMS file", _AS_CSV),
    (rb"GDF [12]\.", "a GDF file", _AS_EDF),
    (rb"(\xef\xbb\xbf)?Brain ?Vision ", "a BrainVision file", _AS_EDF),
    (rb"HA\xfc\x01", "an Open Movement OMX file", "Export it from OmGui as CSV."),
    (rb"RIFF....WAVE", "a WAV file", "If it is from an Axivity or a Faros, give the CWA or EDF."),
    (rb"7z\xbc\xaf", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\0 ]", "a tar archive", _UNPACK),
    (rb"BZh\d1AY", "a bzip2 archive", _UNPACK),
    (rb"\xfd7zXZ", "an xz archive", _UNPACK),
    (rb"\x28\xb5\x2f\xfd", "a Zstandard archive", _UNPACK),
    (rb"%PDF-", "a PDF document", _NO_RECORDING),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a", "a picture", _NO_RECORDING),
    (
        # The header has no mark, but holds the hardware's version and the firmware's kind.
        rb".{30}\0[\x03\x0a].{2}\0[\x02\x03]\0[\0\x01]",
        "a Shimmer SD log",
        "Export it from Consensys as CSV.",
    ),
)
_BY_TEXT = (
    (r"<.*<gpx\b", "a GPX track", "Export the original FIT file, or CSV."),
    (r"<.*<TrainingCenterDatabase\b", "a Garmin TCX file", "Export the original FIT file."),
    (r"<.*<ClinicalDocument\b", "a clinical document", "From Apple Health, give export.xml."),
    (r"<.*<unisens\b", "a Unisens (movisens) header", "Export the signals as EDF or CSV."),
    (r"<.*<Workbook\b", "an Excel 2003 XML sheet", "Save it as xlsx or CSV."),
    (r"(?i)<(!DOCTYPE html|html\b)", "a web page", "If it is a download, fetch it again."),
    (r"<(\?xml|!DOCTYPE)", "XML, but not Apple Health's or a MotionWatch's", _AS_CSV),
    (r'\[\s*\{.*"seconds_elapsed"', "Sensor Logger's JSON", "Export the recording as zipped CSV."),
    (r'(\[\s*)*\{\s*"|\[\s*[\[\]]', "JSON, but not Fitbit's readings", _AS_CSV),
)
_BY_SUFFIX = {
    ".datx": ("an activPAL file", "Export it from PALanalysis as CSV."),
    ".pal": ("an activPAL file", "Export it from PALanalysis as CSV."),
    ".acq": ("a BIOPAC AcqKnowledge file", _AS_EDF),
    ".fif": ("an MNE FIF file", _AS_EDF),
    ".c3d": ("a C3D motion capture file", _AS_CSV),
    ".mtb": ("an Xsens MTB log", "Export it from MT Manager as text."),
    ".npz": ("a NumPy file", _AS_CSV),
    ".aw5": ("an Actiware database", "Export it from Actiware as CSV."),
    **dict.fromkeys((".doc", ".docx", ".odt", ".ppt", ".pptx"), ("a document", _NO_RECORDING)),
    **{
        suffix: (f"named as {format} file, but does not begin as one", "Download it again.")
        for suffix, format in (
            (".cwa", "an Axivity CWA"),
            (".gt3x", "an ActiGraph GT3X"),
            (".agd", "an ActiGraph AGD"),
            (".edf", "an EDF"),
            (".xdf", "an XDF"),
            (".fit", "a FIT"),
            (".mtn", "a MotionWatch MTN"),
            (".mat", "a MATLAB MAT"),
            (".json", "a JSON"),
            (".xml", "an XML"),
        )
    },
}
_WFDB = ("part of a WFDB record", "Convert it with mit2edf, or with rdsamp -c to CSV.")
_UNKNOWN = (
    "a binary file of an unknown kind, and is not a table",
    "Export it from its own program as CSV or EDF.",
)
_ROW_OF_NUMBERS = re.compile(r'"?[-+.\d][^\[\]{}<>]*')
_OWN_FILE = re.compile(rb"PK\x03\x04.{26}(model|stream state|project)\.[\w.]+\.npy", re.DOTALL)


def refusal(file: File, is_alone: bool = False) -> ReadError | None:
    """The error for a file in a format that is known but not read; None for any other file.

    A binary file of no known format gets an error too, if it `is_alone`.
    """
    if own := _OWN_FILE.match(file.opening):
        kind = own[1].decode()
        use = "Open it with wearmap gui" if kind == "project" else "Give it to classify as MODEL"
        return ReadError(f"{file.where} is a wearmap {kind}, not a recording. {use}.")
    if found := _identify(file) or (_UNKNOWN if is_alone and _is_unknown_binary(file) else None):
        return ReadError(f"{file.where} is {found[0]}. wearmap does not read it. {found[1]}")
    return None


def _is_unknown_binary(file: File) -> bool:
    if file.is_workbook or file.opening.startswith(b"PAR1") or marked_encoding(file.opening):
        return False
    return len(re.findall(rb"[\x01-\x08\x0e-\x19]", file.opening)) > len(file.opening) / 100


def _identify(file: File) -> tuple[str, str] | None:
    for pattern, what, remedy in _BY_CONTENT:
        if re.match(pattern, file.opening, re.DOTALL):
            return what, remedy
    suffix = file.path.suffix.lower()
    if suffix == ".hea" or (suffix == ".dat" and file.beside(f"{file.stem}.hea")):
        return _WFDB
    if b"\0" in file.opening and not marked_encoding(file.opening):
        return _BY_SUFFIX.get(suffix)
    lines = [line.strip() for line in opening_lines(file)]
    if not lines:
        return None
    # A table may have any name, and a line of JSON or XML as its title.
    has_rows = len(lines) > 2 and all(map(_ROW_OF_NUMBERS.fullmatch, lines[-3:-1]))
    if has_rows and not (suffix == ".json" and lines[0].startswith(("[", "{"))):
        return None
    text = " ".join(lines)
    found = ((what, remedy) for start, what, remedy in _BY_TEXT if re.match(start, text))
    return next(found, _BY_SUFFIX.get(suffix))
