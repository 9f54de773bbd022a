"""A two-span steel frame with lapped joints, and the bimoments of its bars and shells."""

import numpy as np

import stanchion as st

# The profiles of Serpik and Shkolyarenko (2021), without their root radii.
BEAM = st.ISection(0.1, 0.2, 0.0055, 0.008, name="I 20B1")
CHANNEL = st.Channel(0.046, 0.1, 0.0045, 0.0076, name="Channel 10P")
STEEL = st.Material("Steel", E=2.06e8, nu=0.3, density=7.85)
# Between their axes, when the back of the channel lies on a flange.
APART = BEAM.height / 2 + CHANNEL.web / 2 - CHANNEL.sectorial.lines[..., 0].min()


def build(span: float = 1.5, height: float = 1.2) -> st.Model:
    """The cross bar's flanges and the columns' webs are parallel to the frame's plane."""
    model = st.Model()
    heads = model.add_nodes([(n * span, 0, height) for n in range(3)])
    feet = model.add_nodes([(n * span, APART, 0) for n in range(3)])
    beams = model.add_bars(
        [heads[:2], heads[1:]], section=BEAM, rotation=np.pi / 2, material=STEEL, warping=True
    )
    ends = list(zip(feet, heads, strict=True))
    columns = model.add_bars(
        ends,
        section=CHANNEL,
        rotation=np.pi,
        offset_end=(0, APART, 0),
        material=STEEL,
        warping=True,
    )
    model.add_supports(feet)
    model.set_warping(feet, "held")
    model.set_warping(heads, "lapped")
    loads, web = model.add_load_case("Loads"), CHANNEL.sectorial.lines[..., 0].min()
    loads.add_bar_loads(beams, force=(0, 0, -2))
    loads.add_point_loads(columns, 0.5, force=(1, 0, 0), eccentricity=(web, 0))
    loads.add_point_loads(columns, 0.75, moment=(0, 0.2, 0))
    model.set_group("Frame", elements=model.elements("bar"))
    model.set_analysis("Shells", st.ShellComparison("Frame"))
    return model


if __name__ == "__main__":
    from lapped_joint import tabulate

    tabulate(build())
