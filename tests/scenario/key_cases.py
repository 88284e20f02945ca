"""For each key of the schema, a scenario in which it matters and a value that shows it.

A case is (setting, path, value): the setting is applied to BASE, and then the value at the path.
Keys that several kinds of block share get a case in each of them.
"""

GEAR = "farm.turbine.subsystems.gear"
LEAK = f"{GEAR}.failures.leak"
REPAIR = f"{LEAK}.repair"
OIL = "farm.turbine.services.oil"
BOAT, TUG = "vessels.boat", "vessels.tug"
BY_TP = f"{BOAT}.max_hs_by_tp"

CURVE = {"wind_ms": [3, 12, 25], "power_kw": [0, 2000, 2000]}
VISIT = {"vessel": "boat", "work_h": 9}
MODE = {"rate_per_year": 6, "repair": VISIT}
FAILING = {"subsystems": {"cable": {"failures": {"cut": MODE}}}}
SUMMER = {"first_day": "04-01", "last_day": "09-30"}

BASE = {
    "run": {"start": "2001-01-01", "years": 1, "replications": 1},
    "site": {"climate": "owez", "distance_to_port_km": 20},
    "farm": {
        "turbines": 4,
        "turbine": {
            "hub_height_m": 90,
            "power_curve": CURVE,
            "subsystems": {"gear": {"failures": {"leak": MODE}}},
        },
    },
    "vessels": {"boat": {"speed_kn": 20, "max_hs_m": 1.5, "day_rate": 1000}},
    "technicians": {"count": 4, "salary_per_year": 50_000},
    "economics": {"price_per_mwh": 100},
}

BUSY = {f"{LEAK}.rate_per_year": 25, f"{REPAIR}.work_h": {"uniform": {"min": 1, "max": 15}}}
ONE_TEAM = BUSY | {f"{BOAT}.teams": 1}
OFTEN_OVER_A_SHIFT = {"uniform": {"min": 1, "max": 19}}  # so it is split, whatever the weather
PORT_IN_METRES = {
    "farm.turbines": None,
    "farm.layout": {"T1": {"x_m": 0, "y_m": 0}},
    "port": {"x_m": 9000, "y_m": 0},
}
PORT_IN_DEGREES = {
    "farm.turbines": None,
    "farm.layout": {"T1": {"latitude": 53, "longitude": 4}},
    "port": {"latitude": 53.1, "longitude": 4},
}
RUNS_ON = {"rules.output_until_repair": 1}
SERVICED = {OIL: VISIT | {"every_months": 3, "work_h": 30}}
WEIBULL = {"rate_per_year": None, "weibull": {"shape": 2, "scale_years": 0.5}}
WEARS = {LEAK: WEIBULL}
RECORD = {"site.record": {"files": "weather.csv", "wind_height_m": 90}}
BY_PERIOD = {"tp_s": [4, 12], "hs_m": [0.6, 1.4]}
BY_DIRECTION = BY_PERIOD | {"wave_dir_deg": [0, 180], "hs_m": [[0.5, 0.6], [1.4, 1.5]]}
FOG = {"visibility_km": {"min": 4, "max": 18}}
TOWED = {
    TUG: {"speed_kn": 10, "towing": {"speed_kn": 3}},
    REPAIR: {"vessel": "tug", "tow_to_port": True, "work_h": 60},
}
MONITORED = {f"{LEAK}.monitoring": {"warning_days": 20, "detection_chance": 0.5, "repair": VISIT}}
ALARMS = MONITORED | {f"{LEAK}.monitoring.false_alarms_per_year": 6}
CHECKED = ALARMS | {f"{LEAK}.monitoring.false_alarm_check": VISIT}

SCALED = {
    "farm.turbine": {"reliability": "fixed-15mw", "parts_cost_scaling": {"exponent": 1}},
    f"{BOAT}.serves_as": ["ctv", "jack_up"],
    "technicians.count": 6,
}
SERIAL = {"chance": 0, "share_of_turbines": 0.5, "rate_scale": 2}


def under(path, setting=None, **values):
    return [(setting or {}, f"{path}.{key}".lstrip("."), value) for key, value in values.items()]


def stage_cases(path, setting):
    climbers = {"technicians.pools.climbers": {"count": 2, "skills": "rope", "general_work": False}}
    return [
        *under(path, setting, work_h=3, technicians=3, max_wind_ms=7, max_hs_m=0.8),
        *under(path, setting | {"vessels.slow.speed_kn": 8}, vessel="slow"),
        *under(path, setting | climbers, skill="rope"),
        *under(path, setting | {f"{path}.work_h": OFTEN_OVER_A_SHIFT}, unbroken=True),
        *under(path, setting | RUNS_ON, stops_turbine=False),
    ]


def task_cases(path, setting):
    rival = {"farm.turbine.subsystems.rival.failures.trip": MODE | {"rate_per_year": 30}}
    tug_only = {TUG: TOWED[TUG]}
    long_job = RUNS_ON | {f"{path}.work_h": 30, f"{path}.stopped_overnight": True}
    return [
        *stage_cases(path, setting),
        *under(path, setting, parts_cost=500, response_h=30, lead_time_h=30, travel_h=30),
        *under(path, setting, unexplained_delay_h=30),
        *under(path, setting, before={"look": VISIT}, after={"test": VISIT}),
        *under(path, setting | {"spares.seal": {"stock": 0, "lead_time_h": 99}}, spare="seal"),
        *under(path, setting | rival | {f"{BOAT}.teams": 1, f"{path}.priority": -9}, priority=9),
        *under(path, setting | long_job, stopped_overnight=False),
        # A tug serves only towed tasks, so the vessel must change with the key.
        (setting | tug_only, path, {"tow_to_port": True, "vessel": "tug"}),
    ]


def component_cases(path, setting):
    wears = setting | {f"{path}.failures.leak": MODE | WEIBULL}
    return [
        *under(path, setting, failure_rate_scale=2, count=2),
        *under(path, setting | {f"{path}.count": 2}, required=1),
        *under(path, wears, age_years=2),
        *under(
            f"{path}.serial_defect", setting | {f"{path}.serial_defect.rate_scale": 3}, **SERIAL
        ),
        *under(f"{path}.failures.leak", setting, rate_per_year=9),
        *under(path, setting, preventive_replacement=VISIT | {"at_age_years": 0.3}),
    ]


def composite(rate_per_year=None, **mechanisms):
    return {LEAK: {"rate_per_year": rate_per_year, "mechanisms": mechanisms}}


def equipment_cases(path, setting):
    shared = composite(2, wear={"share": 1, "shape": 2})[LEAK] | {"repair": VISIT}
    unsure = MODE | {"uncertainty": {"rate_cv": 1}}
    return [
        *under(path, setting, failure_rate_scale=2, reliability="rates.csv"),
        *under(path, setting | {f"{path}.subsystems.x.failures.y": unsure}, draw_uncertainty=False),
        *under(path, setting, services={"oil": SERVICED[OIL]}),
        *under(path, setting | {f"{path}.subsystems.x.failures.y": shared}, design_life_years=1),
    ]


def limit_cases(path, setting):
    return [
        *under(path, setting, max_hs_m=1, max_wind_ms=9),
        *under(path, setting | RECORD, limits=FOG),
        *under(path, setting, max_hs_by_tp=BY_PERIOD),
        *under(path, setting | {f"{path}.max_hs_m": 1.5}, alpha=0.6),
    ]


def season_cases(path, setting):
    return under(path, setting, first_day="06-01", last_day="06-30")


def pool_cases(path, setting):
    setting = setting | BUSY | {f"{path}.count": 2}
    others = {"technicians.pools.others": {"count": 2, "skills": "rope"}}
    return [
        *under(path, setting, count=4, salary_per_year=9, hourly_rate=9, season=SUMMER),
        *under(path, setting, attendance=0.5),
        *under(f"{path}.shift", setting, start_h=9, hours=8, days=["mon"]),
        *under(path, setting | others, general_work=False),
        *under(path, setting | others | {f"{REPAIR}.skill": "rope"}, skills="rope"),
        *under(path, setting | others | {"vessels.slow.speed_kn": 8}, vessels="slow"),
    ]


def drawn(shape, first, **changed):
    return under(f"{REPAIR}.work_h.{shape}", {f"{REPAIR}.work_h": {shape: first}}, **changed)


def lived(kind, first, **changed):
    setting = {LEAK: {"rate_per_year": None, kind: first, "repair": {"renews": True}}}
    return under(f"{LEAK}.{kind}", setting, **changed)


def mechanism(first, **changed):
    return under(f"{LEAK}.mechanisms.it", composite(it=first), **changed)


def laid_out(first, **rows):
    network = {"array_cable": FAILING, "substation": FAILING, "export_cable": FAILING}
    rows = {"A": first, "B": first} | rows
    return {"farm": {"turbines": None, "layout": rows, **network}}


PER_KM = {
    "farm.array_cable.subsystems.cable.failures.cut": {"rate_per_year": None, "rate_per_km_year": 5}
}
IN_METRES = laid_out({"x_m": 0, "y_m": 0}) | PER_KM
IN_DEGREES = laid_out({"latitude": 52, "longitude": 4}) | PER_KM
LARGE = {"farm.turbine_types.large": BASE["farm"]["turbine"] | {"hub_height_m": 150}}
THICK = {"farm.equipment_types.thick": FAILING}
CONSTANT = {"site.constant": {"wind_ms": 9, "hs_m": 1}}
SHORT_SEAS = {"site.constant.tp_s": 6, f"{BOAT}.limits.tp_s.max": 10}
DAYLIGHT = {"site": {"latitude": 52, "longitude": 0}, f"{BOAT}.daylight_only": True}
SPREAD = BUSY | {"farm.between_turbines_km": 5}
RENEWING = composite(a={"shape": 3, "scale_years": 0.4}, it={"rate_per_year": 9}) | {
    f"{REPAIR}.renews": True
}
SHARES = composite(9, a={"share": 0.5}, b={"share": 0.5})
CLASSES = {
    LEAK: {
        "repair": None,
        "severities": {
            "a": {"share": 0.5, "repair": VISIT},
            "b": {"share": 0.5, "repair": {"work_h": 1}},
        },
    }
}
PART = {f"{GEAR}.components.pump.failures.leak": MODE}
AGED = {f"{GEAR}.preventive_replacement": VISIT | {"at_age_years": 0.2}}
LOW_WIND = SERVICED | {f"{OIL}.low_wind": {"below_ms": 3}}
JACKS = {f"{BOAT}.jacking": {"hours": 3}}
STAYS = {f"{BOAT}.operation": "stays_with_job"}
OFFSHORE = {f"{BOAT}.crew_change": {"every_days": 7, "in_port_h": 9}}
SLOW = {f"{BOAT}.speed_limit": SUMMER | {"speed_kn": 10}}
FUELLED = {f"{BOAT}.fuel": {"sailing_litres_per_h": 9}, "economics.fuel_price_per_litre": 1}
CFD = {"run.years": 2, "economics.cfd.strike_per_mwh": 80}
REFIT = "farm.turbine.retrofits.it"
REFITTED = {REFIT: VISIT | {"component": "gear", "start": "2001-06-10", "failure_rate_scale": 0.9}}
RENT = "economics.fixed_costs.rent"
DEAL, PROMISE = "contracts.deal", "contracts.deal.guarantee"
CONTRACTED = {"run.years": 2, PROMISE: {"availability": 1, "damages_per_point": 100}}
SEASONAL = {f"{BOAT}.season": SUMMER}
CAMPAIGN = {f"{BOAT}.campaigns.it": {"start": "2001-05-01", "days": 30}, "run.years": 2}
CHARTERED = {f"{BOAT}.charter": {"days": 5}}
OUTLASTED = {
    f"{BOAT}.charter": {"days": 2, "mobilisation_days": 30, "extend": "never"},
    f"{REPAIR}.work_h": 60,
}
STOCKED = {"spares.seal": {"stock": 2, "lead_time_h": 2000}, f"{REPAIR}.spare": "seal"}
ORDERED = MONITORED | {f"{at}.lead_time_h": 900 for at in (REPAIR, f"{LEAK}.monitoring.repair")}
CLOSING = CHARTERED | {"farm.life_years": 1, f"{REPAIR}.parts_cost": 200_000}
WRONG = {"lead_h": [0, 48], "sd": [0.3, 4]}
MISJUDGED = BUSY | {f"{BOAT}.max_wind_ms": 10, "site.forecast.hs_error_m": WRONG}
WIND_MISJUDGED = BUSY | {f"{BOAT}.max_wind_ms": 10, "site.forecast.wind_error_ms": WRONG}
TIDE = {"spring_range_m": 6, "neap_range_m": 3, "spring_high_water": "2001-01-01 06:00"}
TIDAL = {"site.tide": TIDE, f"{BOAT}.min_tide_m": 0}
GAUGED = RECORD | {"site.tide.column": "hs_m", f"{BOAT}.min_tide_m": 1}
BREAKING = BUSY | {f"{BOAT}.breakdowns": {"rate_per_year": 9, "days": 3}}
TWO_YEARS = {"run.years": 2}

JOB, DEFECT = "today.open_jobs.it", "today.defects.it"
ORDER, CALL = "today.spares_on_order.it", "today.charters.it"
OUTLOOK = {"run.days": 30, "run.start": "2001-06-01"}
OPEN_JOB = OUTLOOK | {JOB: {"turbine": "T1", "job": "gear.leak"}}
KNOWN = OUTLOOK | MONITORED | {DEFECT: {"turbine": "T1", "failure": "gear.leak"}}
ON_ORDER = OPEN_JOB | {
    f"{REPAIR}.spare": "seal",
    "spares": {name: {"stock": 0, "lead_time_h": 500} for name in ("seal", "belt")},
    ORDER: {"spare": "seal", "due": "2001-06-03"},
}
HIRED = {"charter": {"days": 3, "after_requests": 9, "max_wait_days": 9}, "speed_kn": 9}
CALLED = OPEN_JOB | {BOAT: HIRED, "vessels.other": HIRED, CALL: {"vessel": "boat"}}
NOW = OUTLOOK | {"today.weather": {"wind_ms": 9, "hs_m": 1}}


def today_cases():
    worn = {f"{GEAR}.failures.worn": MODE | {"monitoring": MONITORED[f"{LEAK}.monitoring"]}}
    return [
        *under(JOB, OPEN_JOB, turbine="T2", work_left_h=1, parts_due="2001-06-09", parts_cost=9),
        *under(JOB, OPEN_JOB, output_until_repair=0.5),
        *under(JOB, OPEN_JOB | worn, job="gear.worn"),
        *under(JOB, OPEN_JOB | {f"{REPAIR}.before.look": VISIT}, stage="main"),
        *under(JOB, OPEN_JOB | {BOAT: HIRED}, since="2001-05-01"),
        *under(JOB, OPEN_JOB | TOWED, at_quay=True),
        *under(DEFECT, KNOWN, turbine="T2", fails_in_days=0, parts_due="2001-06-09"),
        *under(DEFECT, KNOWN | worn, failure="gear.worn"),
        *under("today.part_ages.T1", OUTLOOK | WEARS, gear=9),
        *under(ORDER, ON_ORDER, spare="belt", due="2001-06-09"),
        *under(ORDER, ON_ORDER | {"spares.seal.holding_cost_per_year": 9}, quantity=9),
        *under(CALL, CALLED, vessel="other", start="2001-06-05", end="2001-06-20"),
        *under(CALL, CALLED, mobilisation_cost=9),
        *under("today.weather", NOW, wind_ms=20, hs_m=5),
        *under("today.weather", NOW | OPEN_JOB | {f"{BOAT}.limits.tp_s.max": 7}, tp_s=16),
    ]


CASES = [
    ({"run.years": 2}, "farm.from_year", 2),
    *today_cases(),
    *under("run", start="2001-07-01", years=2, days=90, replications=2, seed=2),
    *under("site", climate="k13", mean_wind_ms=7, mean_hs_m=2, distance_to_port_km=60),
    *under("site", shear_exponent=0.3, utc_offset_h=6, record="weather.csv"),
    *under("site", DAYLIGHT, latitude=65, longitude=40),
    *under("site.constant", CONSTANT, wind_ms=5, hs_m=2),
    *under("site.constant", CONSTANT | SHORT_SEAS, tp_s=12),
    *under("farm", turbines=5, wake_loss=0.1, electrical_loss=0.1),
    *under("farm", array_cable=FAILING, substation=FAILING, export_cable=FAILING),
    *under("farm", {"farm.array_cable": FAILING}, turbines_per_string=4),
    *under("farm", BUSY, between_turbines_km=5),
    *under("farm", WEARS, age_years=2),
    *under("farm", CHARTERED, life_years=0.5),
    *under("site", {}, forecast={"preset": "dnv-2007"}),
    *under("site.forecast", WIND_MISJUDGED, preset="dnv-2007", hs_error_m=WRONG),
    *under("site.forecast", MISJUDGED, wind_error_ms=WRONG, every_h=48, memory_h=3),
    *under("site.forecast.hs_error_m", MISJUDGED, lead_h=[0, 3], sd=[1, 1]),
    *under("site.forecast.wind_error_ms", WIND_MISJUDGED, lead_h=[0, 3], sd=[9, 9]),
    *under(f"{LEAK}.monitoring", ORDERED, same_part=False),
    *under("policy", CLOSING, skip_repairs_that_do_not_pay=True),
    *under("rules", RUNS_ON | {f"{REPAIR}.work_h": 20}, avoid_weather_stops=False),
    *under(
        "farm.layout.B",
        IN_METRES | {"farm.layout.B.connects_to": "A"},
        x_m=900,
        y_m=900,
        cable_km=9,
    ),
    *under(
        "farm.layout.B",
        IN_DEGREES | {"farm.layout.B.connects_to": "A"},
        latitude=52.1,
        longitude=4.1,
    ),
    *under("farm.layout.B", laid_out({"string": "a"}), string="b", connects_to="shore"),
    *under("farm.layout.B", laid_out({}), wake_loss=0.1),
    *under("farm.layout.B", laid_out({}) | LARGE, kind="substation", type="large"),
    *under("farm.layout.B", laid_out({}) | {"farm.equipment_types.thick": {}}, cable="thick"),
    *under("farm.turbine_types.large", laid_out({"type": "large"}) | LARGE, hub_height_m=50),
    *equipment_cases("farm.equipment_types.thick", laid_out({"cable": "thick"}) | THICK),
    *equipment_cases("farm.turbine", {}),
    *under("farm.turbine.parts_cost_scaling", SCALED, exponent=2, from_rating_mw=5),
    *under("farm.turbine.power_curve", wind_ms=[3, 9, 25], power_kw=[0, 900, 900]),
    *component_cases(GEAR, {}),
    *component_cases(f"{GEAR}.components.pump", PART),
    *under(GEAR, observed_availability=0.5),
    *under(LEAK, output_until_repair=0.5, external=True, shared_by=0.5),
    *under(f"{LEAK}.uncertainty", rate_cv=1, duration_cv=1),
    *under("farm.array_cable.subsystems.cable.failures.cut", IN_METRES, rate_per_km_year=0.2),
    *under(f"{LEAK}.at", {LEAK: {"rate_per_year": None, "at": {"T1": []}}}, T1=["2001-05-01"]),
    *lived("weibull", WEIBULL["weibull"], shape=5, scale_years=0.2, from_years=0.2),
    *lived("lognormal", {"mean_years": 0.3, "sd_years": 0.1}, mean_years=0.5, sd_years=0.3),
    *lived(
        "triangular",
        {"min_years": 0, "mode_years": 0.2, "max_years": 0.5},
        min_years=0.1,
        mode_years=0.4,
        max_years=1,
    ),
    *mechanism({"rate_per_year": 6}, rate_per_year=9, from_wind_ms=12, to_wind_ms=9),
    *mechanism(
        {"rate_per_year": 6}, profile="icing", by_month=[1] + [0] * 11, by_hour=[1] + [0] * 23
    ),
    *mechanism(
        {"shape": 2, "scale_years": 0.4}, shape=3, scale_years=0.3, from_years=0.5, until_years=0.5
    ),
    *mechanism({"shape": 2, "scale_gwh": 3}, scale_gwh=5),
    *mechanism({"shape": 2, "scale_full_load_h": 2000}, scale_full_load_h=3000),
    *under(f"{LEAK}.mechanisms.it", composite(9, it={"share": 1, "shape": 1.1}), exposure="energy"),
    *under(f"{LEAK}.mechanisms.it", RENEWING, renews_part=False),
    (SHARES, f"{LEAK}.mechanisms", {"a": {"share": 0.9}, "b": {"share": 0.1}}),
    (CLASSES, f"{LEAK}.severities", {"a": {"share": 0.9}, "b": {"share": 0.1}}),
    *under(f"{LEAK}.severities.a", CLASSES, output_until_repair=1, repair={"work_h": 2}),
    *under(
        f"{LEAK}.monitoring", CHECKED, warning_days=1, detection_chance=1, false_alarms_per_year=2
    ),
    *under(f"{LEAK}.monitoring.repair", MONITORED, work_h=1),
    *task_cases(f"{LEAK}.monitoring.false_alarm_check", CHECKED),
    *task_cases(REPAIR, {}),
    *under(REPAIR, WEARS, renews=True, age_removed=0.5),
    *stage_cases(f"{REPAIR}.before.look", {f"{REPAIR}.before.look": VISIT}),
    *task_cases(f"{GEAR}.preventive_replacement", AGED),
    *under(f"{GEAR}.preventive_replacement", AGED, at_age_years=0.4),
    *under(
        f"{GEAR}.preventive_replacement", AGED | {"farm.age_years": 0.5}, applied_before_run=True
    ),
    *task_cases(OIL, SERVICED),
    *under(OIL, SERVICED, every_months=6, from_month=2, first_due="2001-02-09", spread_days=50),
    *under(OIL, {OIL: VISIT | {"every_days": 90}}, every_days=120),
    *under(f"{OIL}.low_wind", LOW_WIND, below_ms=9, max_wait_days=1),
    *under(OIL, SERVICED | MONITORED | {f"{LEAK}.monitoring.warning_days": 90}, finds={"gear": 1}),
    *drawn("normal", {"mean": 9, "sd": 1}, mean=5, sd=3),
    *drawn("lognormal", {"mean": 9, "sd": 1}, mean=5, sd=3),
    *drawn("triangular", {"min": 1, "mode": 5, "max": 9}, min=3, mode=3, max=6),
    *drawn("uniform", {"min": 1, "max": 9}, min=3, max=6),
    *limit_cases(BOAT, {}),
    *under(BY_TP, {BY_TP: BY_PERIOD}, tp_s=[2, 5], hs_m=[1.3, 1.4]),
    *under(BY_TP, RECORD | {BY_TP: BY_DIRECTION}, wave_dir_deg=[170, 350]),
    *limit_cases(f"{BOAT}.jacking", JACKS),
    *limit_cases(f"{BOAT}.transit", STAYS | {f"{BOAT}.transit": {}}),
    *under(f"{BOAT}.limits.visibility_km", RECORD | {f"{BOAT}.limits": FOG}, min=9, max=9),
    *under(BOAT, speed_kn=10, count=2, transfer_h=0.5, distance_km=60, own_crew=True),
    *under(BOAT, operation="stays_offshore", shift={"hours": 20}, day_rate=9, hourly_rate=9),
    *under(BOAT, BUSY, passengers=2, teams=1),
    *under(BOAT, SPREAD, field_speed_kn=3),
    *under(BOAT, {f"{BOAT}.max_wind_ms": 9}, wind_height_m=10),
    *under(BOAT, DAYLIGHT, daylight_only=False),
    *under(BOAT, type="sov"),
    *under("vessels.fast", {"vessels.fast.speed_kn": 40}, serves_as="boat"),
    *under(BOAT, {"vessels.sov": {"speed_kn": 9, "operation": "stays_offshore"}}, based_on="sov"),
    *under(f"{BOAT}.jacking", JACKS, hours=6),
    *under(
        f"{TUG}.towing",
        TOWED | {f"{TUG}.charter": {"days": 1, "mobilisation_days": 5}},
        call_ahead=False,
    ),
    *under(f"{TUG}.towing", TOWED, speed_kn=1, disconnect_h=9, reconnect_h=9),
    *under(f"{BOAT}.crew_change", OFFSHORE, every_days=3, in_port_h=30),
    *season_cases(f"{BOAT}.closed", {f"{BOAT}.closed": SUMMER}),
    *season_cases(f"{BOAT}.speed_limit", SLOW),
    *season_cases(f"{BOAT}.season", SEASONAL),
    *under(f"{BOAT}.speed_limit", SLOW, speed_kn=5),
    *under(f"{BOAT}.season", SEASONAL, mobilisation_cost=9),
    *under(f"{BOAT}.fuel", FUELLED, sailing_litres_per_h=1, on_site_litres_per_h=1),
    *under(
        f"{BOAT}.campaigns.it",
        CAMPAIGN,
        start="2001-07-01",
        days=9,
        every_years=1,
        mobilisation_cost=9,
    ),
    *under(f"{BOAT}.charter", CHARTERED, days=9, mobilisation_days=9, mobilisation_cost=9),
    *under(f"{BOAT}.charter", CHARTERED, after_requests=2, max_wait_days=9, lost_capacity=0.5),
    *under(f"{BOAT}.charter", CHARTERED, release_early=True),
    *under("policy", OUTLASTED, book_ahead=True),
    *under(f"{BOAT}.charter", CHARTERED | {f"{REPAIR}.work_h": 60}, extend="never"),
    *pool_cases("technicians", {}),
    *pool_cases("technicians.pools.extra", {"technicians.count": 0}),
    *under("spares.seal", STOCKED, stock=9, lead_time_h=9, reorder_point=5, order_quantity=5),
    *under("spares.seal", STOCKED, holding_cost_per_year=9),
    *under("port", TOWED, berths=2, shift={"hours": 20}, own_crew=True),
    *under("port", TOWED, fee_per_year=9, fee_per_visit=9, fee_per_day=9),
    *under("policy", ONE_TEAM | {OIL: SERVICED[OIL] | {"priority": 9}}, priority="age"),
    *under("policy", ONE_TEAM | SERVICED, finish_begun_jobs=True),
    *under("port", PORT_IN_METRES, x_m=30_000, y_m=30_000),
    *under("port", PORT_IN_DEGREES, latitude=53.3, longitude=4.5),
    *under(BOAT, ONE_TEAM, shuttles=True),
    *under("policy", ONE_TEAM, reorder_ties=False),
    *under("policy", BUSY | SERVICED, bundle_jobs=True),
    *under("rules", BUSY, output_until_repair=1, min_work_h=6, late_departures=False),
    *under("rules", BUSY, new_jobs_at_sea=True, briefing_h=1, set_up_h=1),
    *under("site.tide", TIDAL, spring_range_m=4, neap_range_m=1, spring_high_water="2001-01-05"),
    *under("site.tide", GAUGED, column="visibility_km"),
    *under(BOAT, TIDAL, min_tide_m=-1),
    *under(f"{BOAT}.breakdowns", BREAKING, rate_per_year=30, days=9),
    *under("rules", ONE_TEAM, move_teams=False),
    *under("rules", SERVICED, stopped_overnight="all"),
    *under("economics", price_per_mwh=9, prices="prices.csv", discount_rate=0.1),
    *under("economics", TWO_YEARS, price_growth_rate=0.1, inflation_rate=0.1),
    *under("economics", FUELLED, fuel_price_per_litre=2, co2_kg_per_litre=1),
    *under("economics", {"economics.price_per_mwh": -5}, stops_at_negative_prices=True),
    *under("economics.cfd", CFD, strike_per_mwh=9, years=1, indexation_rate=0.1),
    *under("economics.cfd", CFD | {"economics.price_per_mwh": -5}, unpaid_after_negative_h=6),
    *under(DEAL, CONTRACTED, from_year=2, years=1, fee_per_year=9, indexation_rate=0.1, covers=[]),
    *under(PROMISE, CONTRACTED, availability=0.5, basis="energy", excludes=["weather"]),
    *under(PROMISE, CONTRACTED, damages_per_point=9, cap_per_year=1),
    *under(PROMISE, CONTRACTED | {f"{PROMISE}.availability": 0.5}, bonus_per_point=9),
    *under(
        DEAL, CONTRACTED | {f"{DEAL}.years": 1, f"{REPAIR}.lead_time_h": 4000}, claims_by="failure"
    ),
    *under(OIL, SERVICED | TWO_YEARS, from_year=2, years=1),
    *task_cases(REFIT, REFITTED),
    *under(REFIT, REFITTED, start="2001-09-01", turbines=["T2"], failure_rate_scale=1),
    *under(REFIT, REFITTED | PART, component="gear.pump"),
    *under(BOAT, TWO_YEARS, from_year=2, years=1),
    *under("technicians", TWO_YEARS, from_year=2, years=1),
    *under(
        "technicians.pools.extra",
        TWO_YEARS | {"technicians.pools.extra.count": 2},
        from_year=2,
        years=1,
    ),
    *under(RENT, per_year=9, per_kw_year=9, per_mwh=9, share_of_revenue=0.1),
    *under(RENT, TWO_YEARS | {f"{RENT}.per_year": 9}, from_year=2, years=1, indexation_rate=0.1),
    *under("economics", {"farm.life_years": 1}, decommissioning_cost=9),
    *under("economics.cfd", CFD, one_way=True),
    *under(f"{BOAT}.charter", CHARTERED, demobilisation_cost=9, min_days_paid=9),
    *under(f"{BOAT}.charter", CHARTERED, retainer_per_year=9, committed_days_per_year=300),
]
