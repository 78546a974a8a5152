"""Small plans, worked out by hand, for the reports to show."""

from dataclasses import fields, is_dataclass, replace
from datetime import date

from rotplan.model.dated import Booking, EndStock, Horizon, Vehicle
from rotplan.model.order import Course, Place
from rotplan.model.plan import (
    CostItem,
    Coupling,
    Leg,
    LimitValue,
    LpSummary,
    MissingStock,
    Plan,
    Provenance,
    Regularity,
    Rotation,
    RunValue,
    Shortage,
    Step,
    Uncovered,
    Violation,
)
from rotplan.model.problem import (
    DAY,
    DAY_NAMES,
    Connection,
    Costs,
    EmptyRun,
    Formation,
    Problem,
    Station,
    Trip,
    UnitType,
    Workshop,
)

LP = LpSummary("optimal", 5000.0, "hyperflow", 12, 0.25)


def leg_of(run, formation, shift=0):
    trip = run.trip
    ends = trip.origin, trip.destination, run.start + shift, run.end + shift
    return Leg("trip", run.train, *ends, trip.km, formation, trip.id, run.day)


def full_plan():
    """A week in which every rule shows.

    Each day an M and an S work 101 together. The M goes on through as 102 and the S returns as 104, runs
    empty to the yard for the night and comes back. On Sunday it is maintained there. 900 is uncovered.
    """
    problem = Problem(
        "week",
        (
            Trip(
                "101",
                "Aue",
                420,
                "Brück",
                500,
                km=60,
                seats=450,
                seats_first=20,
                line="RE1",
                max_length_m=200,
            ),
            Trip("102", "Brück", 505, "Aue", 590, km=60, seats=350, line="RE1", turn_minutes=5),
            Trip("104", "Brück", 1380, "Aue", 1470, km=60, seats=100, formations=("S",), line="RB2"),
            Trip("900", "Aue", 600, "Brück", 700, days=(5,), km=60, seats=2000),
        ),
        (UnitType("M", 300, 30, 100, 200, 2, available=3), UnitType("S", 150, 0, 60, 100, 1, 1, 2000, 10)),
        (Formation("M", ("M",)), Formation("S", ("S",)), Formation("MS", ("M", "S"))),
        (
            Station("Aue", 10, True, 5, stabling_m=100),
            Station("Brück", 10, True, 5, max_length_m=180),
            Station("Yard", yard=True, stabling_m=400),
        ),
        (EmptyRun("Aue", "Yard", 10, 4), EmptyRun("Yard", "Aue", 10, 4)),
        (Connection("101", "102", "through"), Connection("101", "104", "forbidden", (0,))),
        (Workshop("Yard", 120, ("S",), 60, 360, tracks=1),),
        Costs(3, 10, 5, 1000, 0.01, 2),
        tuple(day * DAY + 180 for day in range(7)),
        14,
    )
    run = {run.key: run for run in problem.runs}
    long, short, couplings = [], [], []
    for day in range(7):
        first, night = run["101", day], (day + 1) * DAY
        long += [leg_of(first, "MS"), leg_of(run["102", day], "M")]
        short += [leg_of(first, "MS"), leg_of(run["104", day], "S")]
        short.append(Leg("empty", f"E{2 * day + 1}", "Aue", "Yard", night + 40, night + 50, 4, "S"))
        if day == 5:
            short.append(Leg("maintenance", "V1", "Yard", "Yard", night + 60, night + 180))
        short.append(Leg("empty", f"E{2 * day + 2}", "Yard", "Aue", night + 390, night + 400, 4, "S"))
        couplings.append(Coupling("join", "Aue", first.start - 5, first.train, "MS", ("M", "S")))
        couplings.append(Coupling("split", "Brück", first.end, first.train, "MS", ("M", "S")))
    return Plan(
        problem,
        LP,
        5000.0,
        rotations=(Rotation("M", 1, tuple(long)), Rotation("S", 1, tuple(short))),
        uncovered=(Uncovered("900", 5, "No unit is free.", "Add a unit."),),
        couplings=tuple(couplings),
        shortages=tuple(Shortage("102", day, 50, 0) for day in range(7)),
        costs=(
            CostItem("units", "M", None, 1400),
            CostItem("units", "S", None, 700),
            CostItem("service_km", "M", "RE1", 1680),
            CostItem("service_km", "S", "RE1", 420),
            CostItem("service_km", "S", "RB2", 420),
            CostItem("empty_km", "S", None, 56),
            CostItem("empty_train_km", None, None, 168),
            CostItem("coupling", None, "RE1", 70),
            CostItem("uncoupling", None, "RE1", 35),
            CostItem("seat_shortage", None, "RE1", 210),
            CostItem("uncovered", None, None, 1000),
        ),
        regularity=Regularity(1.0, 0.75),
        maintenance_cost=224.0,
        run_values=tuple(RunValue(*key, 12.5, {"M": 0.5, "MS": 0.5}) for key in run),
        limit_values=(LimitValue("fleet", "S", 300.0), LimitValue("stabling", "Aue", 1.5)),
        violations=(Violation("connection", "A unit of 101/Mon turns into 104/Mon, which is forbidden."),),
        warnings=('Station "Yard" is named by no trip.',),
        provenance=Provenance(
            "0.1.0",
            "config.yaml",
            {"trips": "trips.csv"},
            {"period": "week", "costs": {"coupling": 10}, "stabling_times": ["03:00"], "gap": None},
            ("solver.seed: 0",),
        ),
    )


def relaxed_plan():
    plan = full_plan()
    values = {"run_values": plan.run_values, "limit_values": plan.limit_values}
    return Plan(plan.problem, LP, 5000.0, relaxed=True, **values)


def empty_plan():
    problem = Problem("day", (), (UnitType("U"),), (Formation("U", ("U",)),), ())
    return Plan(problem, replace(LP, objective=0.0), 0.0)


def plan_of(period, *chains):
    """A plan from chains of (units, [(trip, start, end), ...]) that shuttle between A and B."""
    minutes = DAY * (7 if period == "week" else 1)
    trips, rotations = [], []
    for units, chain in chains:
        legs = []
        for place, (name, start, end) in enumerate(chain):
            day = start % minutes // DAY if period == "week" else None
            origin, destination = "AB"[place % 2], "BA"[place % 2]
            trips.append(
                Trip(name, origin, start % DAY, destination, start % DAY + end - start, (day or 0,), 10)
            )
            train = name if day is None else f"{name}/{DAY_NAMES[day]}"
            legs.append(Leg("trip", train, origin, destination, start, end, 10, "U", name, day))
        rotations.append(Rotation("U", units, tuple(legs)))
    plan = empty_plan()
    problem = replace(plan.problem, period=period, trips=tuple(trips), stations=(Station("A"), Station("B")))
    return replace(
        plan, problem=problem, rotations=tuple(rotations), costs=(CostItem("units", "U", None, 1),)
    )


def dated_plan():
    """Thursday to Saturday, with a holiday between, and with the order of units.

    m1 and s1 stand coupled at Aue. Each day they work 101 and 102, which reverses on its way. s1 is
    maintained in the second night. s2 is idle and booked, and so is not in the end stock of Aue.
    """
    out = Trip("101", "Aue", 420, "Brück", 500, (0, 1, 2), 60, order=((Place("M", 1), Place()),))
    back = Trip("102", "Brück", 1380, "Aue", 1470, (0, 1, 2), 60, course=Course("b", "a", 1), turn_minutes=15)
    problem = replace(
        full_plan().problem,
        period="dates",
        horizon=Horizon(date(2027, 3, 25), 3, (1,)),
        trips=(out, back),
        unit_types=(UnitType("M", 300, 30, 100, 200, 2), UnitType("S", 150, 0, 60, 100, 1, None, 2000, 10)),
        stations=(Station("Aue", 10, True, 5), Station("Brück", 10, True, 5), Station("Yard", yard=True)),
        connections=(),
        workshops=(Workshop("Aue", 120, ("S",), days=(0, 1, 2)),),
        stabling_times=(),
        max_rotation_days=None,
        vehicles=(
            Vehicle("m1", "M", "Aue", 0, "m1", 1000, 1, 1, 1),
            Vehicle("s1", "S", "Aue", 0, "m1", 500, 2.5, 2),
            Vehicle("s2", "S", "Yard", 600, None, 70, 3),
        ),
        bookings=(Booking("s2", "Yard", DAY + 480, 2 * DAY + 600),),
        end_stock=(EndStock("Aue", 2, "S"),),
        costs=Costs(end_stock_missing=50),
        order=True,
    )
    runs = sorted(problem.runs, key=lambda run: run.start)
    # 101 comes in by side a, so the M is at side b and leads 102. That reverses: the M is at side a again.
    long = [replace(leg_of(run, "MS"), position=1, leading_end=1) for run in runs]
    short = [replace(leg_of(run, "MS"), position=2) for run in runs]
    short.insert(4, Leg("maintenance", "V1", "Aue", "Aue", 2 * DAY + 120, 2 * DAY + 240))
    return Plan(
        problem,
        LP,
        3000.0,
        rotations=(Rotation("M", 1, tuple(long), vehicle="m1"), Rotation("S", 1, tuple(short), vehicle="s1")),
        couplings=(
            Coupling("split", "Aue", 2 * DAY + 45, "102/2027-03-26", "MS", ("S", "M"), "front", "b"),
            Coupling("join", "Aue", 2 * DAY + 415, "101/2027-03-27", "MS", ("M", "S"), "rear", "b"),
        ),
        costs=(CostItem("units", "M", None, 3000), CostItem("end_stock", None, None, 50)),
        missing_stock=(MissingStock("Aue", "S", 1),),
        order_cost=40.0,
    )


def typed_plan():
    """A planner's day: b leaves before a arrives, and d from where c did not go. It has two steps."""
    plan = plan_of("day", (1, [("a", 400, 500), ("b", 480, 600), ("c", 700, 800), ("d", 900, 1000)]))
    legs = plan.rotations[0].legs
    legs = (*legs[:3], replace(legs[3], origin="A", formation="U+U"))
    return replace(
        plan,
        rotations=(Rotation("U", 1, legs),),
        violations=(
            Violation("turn", "b leaves 20 minutes before a arrives.", (("a", None), ("b", None))),
            Violation("station", "d leaves from A, but the unit is at B.", (("d", None),)),
        ),
        before_steps=Step("", 0, 900, 3),
        steps=(Step("Let a turn into <b>.", 2, 700, 2), Step("Let c turn into d.", 3, 650, 1)),
    )


def renamed(value, names):
    """The plan with each text that is a key of ``names``, alone or before a weekday, replaced."""
    if isinstance(value, str):
        head, slash, day = value.partition("/")
        return names.get(head, head) + slash + day
    if isinstance(value, tuple):
        return tuple(renamed(item, names) for item in value)
    if isinstance(value, dict):
        return {renamed(key, names): renamed(item, names) for key, item in value.items()}
    if is_dataclass(value):
        return replace(value, **{f.name: renamed(getattr(value, f.name), names) for f in fields(value)})
    return value


HOSTILE = {
    "101": "=1+1",
    "102": "</script><script>window.hacked=1</script>",
    "104": "<r>&_x0041_</r>",
    "900": "-900\x00\x1b[31m\n",
    "Aue": "@SUM(A1)",
    "Brück": '<img src=x onerror="window.hacked=1"><!--',
    "Yard": "+東京\udc80\uffff" + "y" * 40000,
    "M": "'a[b]:c*d?e\\f&P" + "g" * 40,
    "S": "'A[B]:C*D?E\\F&P" + "G" * 40,
    "RE1": "__proto__",
    "RB2": "$data {{script}} http://example.org",
}


def hostile_plan():
    return replace(renamed(full_plan(), HOSTILE), warnings=tuple(HOSTILE.values()))
