"""Small files of other programs, and models that use all that a file can hold."""

import io

import ezdxf
import ifcopenshell
import ifcopenshell.guid
import numpy as np

import stanchion as st

# A cantilever of two bricks, 2000 × 100 × 100 mm, in N and mm.
DECK = """*Heading
A bar of two bricks
*Part, name=Bar
*Node
1, 0., 0., 0.
2, 1000., 0., 0.
3, 1000., 100., 0.
4, 0., 100.
5, 0., 0., 100.
6, 1000., 0., 100.
7, 1000., 100., 100.
8, 0., 100., 100.
9, 2.D3, 0., 0.
10, 2000., 100., 0.
11, 2000., 0., 100.
12, 2000., 100., 100.
*Element, type=C3D8I, elset=All
1, 1, 2, 3, 4,
5, 6, 7, 8
2, 2, 9, 10, 3, 6, 11, 12, 7
*Solid Section, elset=All, material=Steel
,
*End Part
*Assembly, name=A
*Instance, name=One, part=Bar
0., 0., 500.
0., 0., 500., 0., 0., 501., 90.
*End Instance
*Nset, nset=Root, instance=One
1, 4, 5, 8
*Nset, nset=Tip, instance=One, generate
9, 12, 1
*Surface, type=ELEMENT, name=End
One.2, S4
*End Assembly
*Material, name=Steel
*Density
7.85e-9,
*Elastic
200000., 0.
*Plastic
355., 0.
*Boundary
Root, 1, 3
*Step, name=Pull
*Static
*Cload
Tip, 2, 2500.
*End Step
*Step, name=Push too
*Static
*Dsload
End, P, 3.
*End Step
*Step, name=Weight
*Static
*Cload, op=NEW
*Dsload, op=NEW
*Dload
, GRAV, 9810., 1., 0., 0.
*End Step
"""

# A plate 2 × 1 m with a beam from its corner, in kN and m, in all three kinds of field.
BULK = """$ A plate and a beam
CORD2R,7,,1.,0.,0.,1.,0.,1.
,1.,1.,0.
GRID    1               0.      0.      0.
GRID    2               1.      0.      0.
GRID*   3                               2.              0.              *A
*A      0.
GRID,4,,0.,1.,0.
GRID,5,7,1.,0.,0.
GRID,6,,2.,1.,0.
GRID,7,,0.,0.,3.
CQUAD4  1       1       1       2       5       4
CQUAD4  2       1       2       5       6       3
PSHELL  1       1       .2      1
CBAR,3,2,1,7,1.,0.,0.
PBAR,2,1,.01,2.-4,5.-5,1.-4
MAT1    1       3.+7            .2      2.5
SPC1,1,123456,1,THRU,6
FORCE,2,7,,10.,1.,0.,0.
PLOAD4,3,1,-4.
PLOAD2,3,-1.,2
LOAD,4,2.,1.,2,.5,3
CONM2,9,7,,1.
"""
NASTRAN = "SOL 101\nCEND\nSPC = 1\nSUBCASE 1\nLABEL = Both\nLOAD = 4\nBEGIN BULK\n{}ENDDATA\n"

TABLES = """Node,X [m],Y [m],Z [m]
1,0,0,0
2,6.25,0,0
3,1250,0,0.125
Member,Start node,End node,Section,Material
1,1,2,IPE 300,S355
2,2,3,Träger,S355
Section,Width [mm],Height [mm]
Träger,200,412.5
Node,Held
1,fixed
Case,Node,Fz [kN]
Dead,2,-12.5
"""


def drawing():
    """In cm: a slab with a hole on four columns, which are references to one block."""
    file = ezdxf.new(units=5)
    file.blocks.new("Post").add_line((0, 0, 0), (0, 0, 150))
    space = file.modelspace()
    grid = {"layer": "Колонны", "zscale": 2, "row_count": 2, "column_count": 2}
    space.add_blockref("Post", (0, 0), grid | {"row_spacing": 400, "column_spacing": 600})
    for points in ([(0, 0), (600, 0), (600, 400), (0, 400)], [(100, 100), (200, 100), (200, 200)]):
        space.add_lwpolyline(points, close=True, dxfattribs={"layer": "Slab", "elevation": 300})
    space.add_3dface([(0, 0, 0), (0, 400, 0), (0, 400, 300), (0, 0, 300)], {"layer": "Wall"})
    space.add_text("Note")
    file.layers.add("Old").off()
    space.add_line((0, 0), (900, 900), {"layer": "Old"})
    text = io.StringIO()
    file.write(text)
    return text.getvalue()


class Ifc:
    """A file in mm and kN."""

    def __init__(self, schema="IFC4"):
        self.file, self.old = ifcopenshell.file(schema=schema), schema == "IFC2X3"
        units = [
            self.new("SIUnit", UnitType="LENGTHUNIT", Prefix="MILLI", Name="METRE"),
            self.new("SIUnit", UnitType="FORCEUNIT", Prefix="KILO", Name="NEWTON"),
        ]
        self.context = self.new(
            "GeometricRepresentationContext", None, "Model", 3, 1e-5, self.frame()
        )
        assignment = self.new("UnitAssignment", units)
        self.rooted("Project", UnitsInContext=assignment, RepresentationContexts=[self.context])

    def __str__(self):
        return self.file.to_string()

    def new(self, kind, *values, **named):
        return self.file.create_entity(f"Ifc{kind}", *values, **named)

    def rooted(self, kind, **named):
        return self.new(kind, GlobalId=ifcopenshell.guid.new(), **named)

    def point(self, point):
        return self.new("CartesianPoint", list(map(float, point)))

    def way(self, way):
        return self.new("Direction", list(map(float, way)))

    def frame(self, origin=(0, 0, 0), z=(0, 0, 1), x=(1, 0, 0)):
        return self.new("Axis2Placement3D", self.point(origin), self.way(z), self.way(x))

    def topology(self, *points):
        vertices = [self.new("VertexPoint", self.point(each)) for each in points]
        item = vertices[0] if len(points) == 1 else self.new("Edge", *vertices[:2])
        if len(points) > 2:
            loop = self.new("PolyLoop", [self.point(each) for each in points])
            item = self.new("Face", [self.new("FaceOuterBound", loop, True)])
        shape = self.new("TopologyRepresentation", self.context, "Reference", None, [item])
        return self.new("ProductDefinitionShape", None, None, [shape])

    def condition(self, *stiffnesses):
        def value(each, kind):
            if self.old:
                return -1.0 if each is True else float(each)
            return self.new(
                "Boolean" if isinstance(each, bool) else f"{kind}StiffnessMeasure", each
            )

        kinds = ["Linear"] * 3 + ["Rotational"] * 3
        return self.new("BoundaryNodeCondition", None, *map(value, stiffnesses, kinds))

    def rectangle(self, width, height):
        origin = self.new("Axis2Placement2D", self.point((0, 0)))
        return self.new("RectangleProfileDef", "AREA", "Beam", origin, float(width), float(height))

    def solid(self, kind, profile, depth, *frame):
        body = self.new(
            "ExtrudedAreaSolid", profile, self.frame(), self.way((0, 0, 1)), float(depth)
        )
        shape = self.new("ShapeRepresentation", self.context, "Body", "SweptSolid", [body])
        return self.rooted(
            kind,
            ObjectPlacement=self.new("LocalPlacement", None, self.frame(*frame)),
            Representation=self.new("ProductDefinitionShape", None, None, [shape]),
        )

    def box(self, kind, low, high, turn):
        size, middle = np.subtract(high, low), np.add(low, high) / 2
        origin = turn @ (*middle[:2], low[2])
        return self.solid(kind, self.rectangle(*size[:2]), size[2], origin, (0, 0, 1), turn[:, 0])


def ifc_beam(schema="IFC4", spring=False, cardinal=10):
    """6 m along Y, 300 × 500 mm with E = 30 GPa, under 10 kN/m. Its far end is released in ry."""
    f, ends = Ifc(schema), [(0, 0, 0), (0, 6000, 0)]
    axis = {} if f.old else {"Axis": f.way((0, 0, 1))}
    beam = f.rooted(
        "StructuralCurveMember",
        Representation=f.topology(*ends),
        PredefinedType="RIGID_JOINED_MEMBER",
        **axis,
    )
    material, profile = f.new("Material", "Бетон"), f.rectangle(300, 500)
    if f.old:
        f.new("MechanicalMaterialProperties", material, YoungModulus=30.0, PoissonRatio=0.2)
        given = f.new("GeneralProfileProperties", "Beam", profile)
        f.rooted(
            "RelAssociatesProfileProperties", RelatedObjects=[beam], RelatingProfileProperties=given
        )
    else:
        values = {"YoungModulus": 30.0, "ShearModulus": 12.5}
        singles = [
            f.new("PropertySingleValue", k, None, f.new("Real", v)) for k, v in values.items()
        ]
        f.new("MaterialProperties", "Pset_MaterialMechanical", None, singles, material)
        parts = f.new(
            "MaterialProfileSet",
            None,
            None,
            [f.new("MaterialProfile", None, None, material, profile)],
        )
        material = f.new("MaterialProfileSetUsage", parts, cardinal)
    f.rooted("RelAssociatesMaterial", RelatedObjects=[beam], RelatingMaterial=material)
    for end, hinge in zip(ends, (None, f.condition(*[True] * 4, spring, True)), strict=True):
        node = f.rooted(
            "StructuralPointConnection",
            Representation=f.topology(end),
            AppliedCondition=f.condition(*[True] * 6),
        )
        f.rooted(
            "RelConnectsStructuralMember",
            RelatingStructuralMember=beam,
            RelatedStructuralConnection=node,
            AppliedCondition=hinge,
        )
    load = f.new("StructuralLoadLinearForce", LinearForceZ=-0.01)
    action = f.rooted("StructuralLinearAction", AppliedLoad=load, GlobalOrLocal="LOCAL_COORDS")
    f.rooted(
        "RelConnectsStructuralActivity", RelatingElement=beam, RelatedStructuralActivity=action
    )
    case = f.rooted(
        "StructuralLoadGroup", Name="Dead", PredefinedType="LOAD_CASE", ActionType="PERMANENT_G"
    )
    f.rooted("RelAssignsToGroup", RelatedObjects=[action], RelatingGroup=case)
    total = f.rooted(
        "StructuralLoadGroup", Name="ULS", PredefinedType="LOAD_COMBINATION", Coefficient=1.35
    )
    f.rooted("RelAssignsToGroup", RelatedObjects=[case], RelatingGroup=total)
    return str(f)


def ifc_house(schema="IFC4", angle=0.0):
    """Two storeys as an architect draws them, face to face: two walls, a column, a beam
    and slabs.
    """
    f = Ifc(schema)
    turn = np.array(
        [[np.cos(angle), -np.sin(angle), 0], [np.sin(angle), np.cos(angle), 0], [0, 0, 1]]
    )
    for z in (0, 3000):
        wall = f.box("Wall", (0, 0, z), (6000, 200, z + 2800), turn)
        door = f.box("OpeningElement", (2000, -50, z), (3000, 250, z + 2100), turn)
        f.rooted("RelVoidsElement", RelatingBuildingElement=wall, RelatedOpeningElement=door)
        f.box("Wall", (0, 220, z), (200, 4000, z + 2800), turn)
        f.box("Column", (5600, 3600, z), (6000, 4000, z + 2800), turn)
        f.box("Beam", (200, 3650, z + 2400), (5600, 3950, z + 2800), turn)
        f.box("Slab", (0, 0, z + 2800), (6000, 4000, z + 3000), turn)
    f.box("FurnishingElement", (1000, 1000, 0), (2000, 2000, 700), turn)
    return str(f)


def everything(one_way=False):
    """A frame with a wall, slabs and nearly every kind of property and load, but no solid."""
    model, steel = st.Model(), st.catalogue.material("S355")
    concrete = st.Material("=Бетон", 3e7, 0.2, 2.5, 1e-5)
    model.set_mesh(size=1.0)
    model.set_storeys({"Base": 0, "Roof": 3})
    made = {"thickness": 0.2, "material": concrete}
    wall = model.add_wall((0, 0, 0), (0, 4, 0), 3, modifiers={"membrane": 0.7}, **made)
    slab = model.add_panel([(0, 0, 3), (6, 0, 3), (6, 4, 3), (0, 4, 3)], size=0.8, **made)
    model.add_opening([(0, 1, 0), (0, 2, 0), (0, 2, 2), (0, 1, 2)])
    pad = model.add_panel([(5, 3, 0), (7, 3, 0), (7, 5, 0), (5, 5, 0)], foundation=2e4, **made)
    corners = model.add_nodes([(6, 0, 3), (7, 0, 3), (7, 4, 3), (6, 4, 3)], merge=True)
    shell = model.add_shells(corners, **made)
    sections = [
        st.catalogue.section("HEB 200"),
        st.Box(0.2, 0.3, 0.008),
        st.Section(0.01, 2e-4, 1e-4, 5e-5, 0.005, 0.004),
        st.Rectangle(0.3, 0.5),
        st.Tube(0.1, 0.005),
    ]
    lines = (
        [(6, 0, 0), (6, 4, 0), (0, 0, 3), (0, 4, 3), (6, 0, 0)],
        [(6, 0, 3), (6, 4, 3)] * 2 + [(6, 4, 3)],
    )
    bars = model.add_members(*lines, section=sections, material=[steel] * 3 + [concrete, steel])
    model.assign(bars[0], rotation=0.4, release_end="rz", spring_end={"ry": 3e3}, rigid_start=0.2)
    model.assign(bars[1], offset_start=(0.05, 0.02, 0.1), modifiers={"Iy": 0.5})
    model.assign(bars[2], shear_deformation=True, foundation={"y": 50})
    model.assign(bars[3], offset_start=(0, 0, -0.3), offset_end=(0, 0.05, -0.2))
    model.assign(bars[4], truss=True, tension_only=one_way)
    foot = model.find_nodes(6, 0, 0)
    model.add_edge_supports([model.corners(wall)[:2]], "x y rz", springs={"z": 1e6})
    model.add_supports(foot, "y z rz", springs={"x": 1e4, "ry": 500}, rotation=(0, 0, 0.3))
    model.add_supports(model.corners(pad)[0], "x y rz", compression_only="-x" * one_way)
    model.add_rigid_link(corners[1:3], "Edge")
    model.add_load_case("Dead", "permanent").add_self_weight(1.1)
    live, heat = model.add_load_case("Live", "imposed"), model.add_load_case("Heat", "temperature")
    live.add_pressure(slab, (0.1, 0, -2), axes="projected")
    live.add_pressure([wall, shell], (0.2, 0.3, 1), axes="local")
    live.add_edge_loads([model.corners(wall)[2:]], (0, 1, -3))
    live.add_edge_loads([model.add_nodes([(2, 0, 3), (2, 4, 3)])], (0, 0, -5))
    live.add_bar_loads(bars[0], (1, 2, 0), (0, 0, 1), end_force=(3, 0, 0), start=0.2, end=0.9)
    live.add_bar_loads(bars[3], (0, 1, -2), axes="local")
    live.add_point_loads(bars[1], 0.3, (1, 2, 3), (0, 1, 0), axes="local")
    live.add_nodal_loads(corners[1], (1, 0, -4), (2, 0, 0))
    heat.add_temperature(bars[[0, 2]], 20, gradient_y=10, gradient_z=-30)
    heat.add_temperature([wall, slab], 5, gradient_z=40)
    heat.add_displacements(foot, (0, 0.001, -0.002), (0, 0, 0.001))
    model.add_combination("ULS", {"Dead": 1.35, "Live": 1.5})
    model.add_envelope("SLS", "EN 1990 characteristic")
    model.add_analogue("Pier", elements=[wall], start=(0, 2, 0), end=(0, 2, 3))
    model.set_group("Steel", nodes=foot, elements=bars[:3])
    return model


def summary(model):
    return list(model.imports.values())[-1]
