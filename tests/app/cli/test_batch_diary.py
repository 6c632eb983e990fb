import polars as pl

from wearmap.simulation import simulate_day


def test_one_diary_is_shared_out_among_the_recordings(cli, tmp_path):
    data, out, day = tmp_path / "data", tmp_path / "out", simulate_day(2)
    table = pl.DataFrame(day.samples, schema=list(day.channels)).with_columns(time_s=day.time_s)
    for name in ("ann/day.csv", "bob/day.csv", "cy.csv"):
        (data / name).parent.mkdir(parents=True, exist_ok=True)
        table.write_csv(data / name)
    diary = data / "diary.csv"
    diary.write_text("recording,start,end,label\nann,0,600,tea\nbob,600,1200,chess\n")

    quick = "--jobs", 1, "--no-report", "--map", "6x6"
    assert cli("batch", data, "--annotations", diary, "--out", out, *quick).status == 0
    cohort = pl.read_csv(out / "cohort.csv")
    labels = {
        folder: set(pl.read_csv(out / folder / "labels.csv")["annotation"].drop_nulls())
        for folder in cohort["folder"]
    }
    assert labels == {"ann_day": {"tea"}, "bob_day": {"chess"}, "cy": set()}
    assert cohort["notes"].str.contains("from 0 lines").fill_null(False).sum() == 1
    assert not cohort["notes"].str.contains("Left out").any()
