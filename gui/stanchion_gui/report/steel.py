"""The part of a report that gives the check of steel bars."""

from collections.abc import Iterator

import numpy as np

from stanchion import ModelError, SavedView, check_steel
from stanchion_gui.report.analyses import table_of
from stanchion_gui.report.blocks import Block, Heading
from stanchion_gui.report.job import Job
from stanchion_gui.tables.steel import steel_sheet


def steel_part(job: Job) -> Iterator[Block]:
    snapshot, code = job.snapshot, job.snapshot.steel_code
    if not len(snapshot.steel_bars()):
        return
    # The envelope that the report makes for itself is not for design.
    results = job.results.updated(snapshot)
    try:
        check = check_steel(results)
    except ModelError as error:
        job.warnings.append(f"The check of steel is left out. {error}")
        return
    job.warnings += check.warnings
    job.checked.append("steel bars")
    yield Heading("Steel bars")
    yield (
        f"They are checked elastically to EN 1993-1-1 over {check.over}, with γM0 = "
        f"{code.gamma_M0:g} and γM1 = {code.gamma_M1:g}: sections by 6.2.1(7), 6.2.6 and 6.2.10, "
        "flexural buckling by 6.3.1 and 6.3.3 with Cm = 1, walls by Table 5.2, and the "
        "shear buckling of webs by EN 1993-1-5."
    )
    yield check.summary
    yield from job.figures([("The utilisation of steel bars", SavedView("mosaic", None, "steel"))])
    sheet, order = steel_sheet(results), np.argsort(-check.utilisation, kind="stable")
    first = np.unique(sheet.data["section"][order], return_index=True)[1]
    yield "This is the most used bar of each section."
    yield table_of(job, sheet.take(order[np.sort(first)]))
    yield f"Not checked: {' '.join(check.not_checked)}"
