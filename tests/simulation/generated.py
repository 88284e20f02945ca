"""Scenarios that mix every feature of the logistics, with many values at their edges."""

import tempfile
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from owsim.scenario.today.names import named_stages, named_tasks, part_name
from owsim.schema.contracts import CAUSES
from tests.scenario.builders import quietly
from tests.scenarios import FLAT_CURVE, scenario

SUMMER = {"first_day": "04-01", "last_day": "09-30"}
WINTER = {"first_day": "11-15", "last_day": "02-29"}
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
SHIFTS = [
    {"start_h": 7, "hours": 12},
    {"start_h": 19, "hours": 12},
    {"start_h": 0, "hours": 24},
    {"start_h": 6.5, "hours": 9.25, "days": WEEKDAYS},
    {"start_h": 5, "hours": 24, "days": WEEKDAYS},
]


@cache
def _folder():
    return tempfile.TemporaryDirectory()  # removed when the tests end


@cache
def record():
    """Two made-up years whose spells last hours to weeks, with a column of the user's own."""
    hour = np.arange(2 * 8760)
    swell = np.sin(hour / 7) + np.sin(hour / 31) + np.sin(hour / 173)
    columns = {
        "time": pd.date_range("2001-01-01", periods=len(hour), freq="h"),
        "wind_ms": 9 + 1.5 * swell + 3 * np.sin(hour / 5),
        "hs_m": 1.4 + 0.4 * swell,
        "current_ms": 0.6 + 0.5 * np.sin(hour / 19),
        "tp_s": 7 + swell + np.sin(hour / 11),
        "wave_dir_deg": (3.7 * hour) % 360,
    }
    path = Path(_folder().name) / "record.csv"
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.3f")
    return {"files": str(path), "wind_height_m": 100}


@cache
def prices():
    """A made-up year of hourly prices, with negative spells of one to some twenty hours."""
    hour = np.arange(8760)
    columns = {
        "time": pd.date_range("2001-01-01", periods=len(hour), freq="h"),
        "price_per_mwh": 45 + 30 * np.sin(hour / 4) + 45 * np.sin(hour / 37),
    }
    path = Path(_folder().name) / "prices.csv"
    pd.DataFrame(columns).to_csv(path, index=False, float_format="%.2f")
    return str(path)


class Generator:
    """With `drains`: calm weather, a hire for every job, and failures in the first week alone."""

    def __init__(self, random, drains=False, forecasts=True, days=None):
        self.days = days  # the length of a full scenario's run, if that is not to be drawn
        self.random = random
        self.drains = drains
        self.forecasts = forecasts and not drains
        self.start = self.pick(date(2001, 1, 1), date(2004, 2, 29), date(2010, 7, 17))
        self.turbines = self.pick(1, 2, 5)

    def pick(self, *choices):
        return self.random.choice(choices)

    def some(self, chance=0.3, **keys):
        """Some of the keys, each with one of its values."""
        return {k: self.pick(*v) for k, v in keys.items() if self.random.random() < chance}

    def scenario(self):
        return scenario(**self.sections())

    def sections(self):
        pick, some = self.pick, self.some
        calm = {"constant": {"wind_ms": pick(0, 9, 9), "hs_m": 0.5, "tp_s": 6}}
        drawn, replayed = {"climate": "owez"}, {"record": record()}
        site = self.site = calm if self.drains else pick(calm, drawn, drawn, replayed)
        if self.forecasts:
            wrong = {"wind_error_ms": {"lead_h": [0], "sd": [2]}, "every_h": pick(6, 24)}
            site = site | some(forecast=[{"preset": "dnv-2007"}, {"preset": "dnv-2007"} | wrong])
        if not self.drains:
            tide = {"spring_range_m": 6, "neap_range_m": 3, "spring_high_water": "2001-01-01 06:00"}
            site = site | some(tide=[tide, {"column": "current_ms"} if "record" in site else tide])
        turbine = {"hub_height_m": 100, "power_curve": FLAT_CURVE, **self.equipment("turbine")}
        farm = {"turbines": self.turbines, "turbine": turbine}
        farm |= some(turbines_per_string=[2, 5], between_turbines_km=[0.9, 4], age_years=[3])
        farm |= {k: self.equipment(k) for k in some(0.2, array_cable=[1], substation=[1])}
        policy = some(priority=["age", "energy"], bundle_jobs=[True], finish_begun_jobs=[True])
        if not self.drains and self.random.random() < 0.15:
            farm["life_years"] = farm.get("age_years", 0) + pick(0.6, 1, 2)
            policy |= some(0.5, skip_repairs_that_do_not_pay=[True])
        if pick(False, False, True):
            farm |= {"turbines": None, "layout": self.layout()}
        return dict(  # noqa: C408
            run={"start": self.start, "years": 1, "replications": 1, "seed": pick(*range(99))},
            site=site | {"distance_to_port_km": pick(0, 11, 30), "latitude": 53, "longitude": 4},
            farm=farm,
            vessels=self.vessels(),
            technicians=self.technicians(),
            spares={
                "part": {"stock": pick(0, 1, 3), "lead_time_h": self.hours(0, 200)}
                | some(reorder_point=[0, 2], order_quantity=[3], holding_cost_per_year=[50])
            },
            port=some(berths=[2], shift=SHIFTS, own_crew=[True], fee_per_day=[90]),
            policy=policy | {"book_ahead": self.books_ahead},
            rules=some(
                output_until_repair=[0.5, 1],
                stopped_overnight=["never", "all"],
                min_work_h=[0.01, 3],
                briefing_h=[0.25, 0.5],
                set_up_h=[0.25, 0.5],
                late_departures=[False],
                move_teams=[False],
                avoid_weather_stops=[False],
                new_jobs_at_sea=[True],
            ),
            economics={"price_per_mwh": 100, "fuel_price_per_litre": 1, "inflation_rate": 0.02},
        )

    def layout(self):
        def place():
            return {"x_m": self.random.randrange(6000), "y_m": self.random.randrange(6000)}

        turbines = {f"T{n + 1}": place() | {"string": str(n // 3)} for n in range(self.turbines)}
        return turbines | {"substation": place() | {"kind": "substation"}}

    def hours(self, *usual):
        return self.pick(*usual, {"uniform": {"min": 0, "max": self.pick(2, 12)}})

    def stage(self, vessels=("boat", "boat", "ship", "craft", "jack_up", ["boat", "ship"], None)):
        stage = {"work_h": self.hours(0, 0.7, 3, 30)} | self.some(0.1, stops_turbine=[False])
        if vessel := self.pick(*vessels):
            stage |= {"vessel": vessel, "technicians": self.pick(0, 2, 3)}
            stage |= self.some(0.15, skill=["high_voltage"], max_wind_ms=[10], max_hs_m=[1.2])
        if stage["work_h"] in (0.7, 3):
            stage |= self.some(unbroken=[True])
        return stage

    def task(self, **more):
        is_towed = self.random.random() < 0.12
        task = self.stage(["tug"]) | {"tow_to_port": True} if is_towed else self.stage()
        return task | self.some(
            0.2,
            parts_cost=[1000],
            response_h=[self.hours(2)],
            lead_time_h=[self.hours(100)],
            spare=["part"],
            travel_h=[1.5],
            unexplained_delay_h=[self.hours(30)],
            priority=[5],
            stopped_overnight=[True, False],
            before=[{"look": self.stage()}],
            after=[{"test": self.stage()}],
            **more,
        )

    def repair(self):
        return self.task(**self.pick({"renews": [True]}, {"age_removed": [0.5]}))

    def hazard(self, kind):
        if not self.drains:
            wear = {"weibull": {"shape": self.pick(1, 3), "scale_years": 0.4}}
            fatigue = {"mechanisms": {"fatigue": {"shape": 2, "scale_gwh": 8}}}
            steady = {"rate_per_year": self.pick(0, 2, 12)} | self.some(shared_by=[0.5, 1])
            unsure = self.some(0.2, uncertainty=[{"rate_cv": 0.5, "duration_cv": 0.4}])
            return self.pick(steady, wear, wear, fatigue) | unsure
        names = {"turbine": ["T1", f"T{self.turbines}"], "array_cable": ["T1 cable"]}
        midnight = datetime.combine(self.start, time())
        times = [midnight + timedelta(hours=self.pick(0, 7, 7, 19, 100)) for _ in range(2)]
        return {"at": dict.fromkeys(names.get(kind, [kind]), times)}

    def failure(self, kind):
        monitoring = {"warning_days": self.pick(1, 40), "repair": self.repair()}
        monitoring |= self.some(same_part=[True, False])
        monitoring["detection_chance"] = self.pick(0, 0.6, 1)
        if not self.drains and self.pick(False, True):
            monitoring |= {"false_alarms_per_year": 2, "false_alarm_check": self.task()}
        more = self.some(output_until_repair=[0, 0.3, 1], monitoring=[monitoring])
        if self.random.random() < 0.2:
            minor = {"share": 0.7, "repair": self.repair()} | self.some(output_until_repair=[1])
            severities = {"minor": minor, "major": {"share": 0.3, "repair": self.repair()}}
            return self.hazard(kind) | {"severities": severities} | more
        return self.hazard(kind) | {"repair": self.repair()} | more

    def equipment(self, kind):
        subsystems, services = {}, {}
        for number in range(self.pick(0, 1, 2, 2)):
            failures = {name: self.failure(kind) for name in self.pick("a", "ab")}
            part = {"failures": failures} | self.pick({}, {}, {"count": 2, "required": 1})
            if not self.drains:
                rule = self.task(applied_before_run=[True]) | {"at_age_years": 0.3}
                part |= self.some(preventive_replacement=[rule])
                part |= self.some(0.15, serial_defect=[{"share_of_turbines": 0.6, "rate_scale": 3}])
            subsystems[f"{kind}_{number}"] = part
        if not self.drains and self.pick(False, True):
            service = self.task(spread_days=[20]) | self.pick(
                {"every_months": 6}, {"every_days": 45}
            )
            if service.get("vessel") == "boat":
                service |= self.some(low_wind=[{"below_ms": 7, "max_wait_days": 20}])
            monitored = [n for n, s in subsystems.items() if "monitoring" in s["failures"]["a"]]
            services[f"{kind}_service"] = service | {"finds": dict.fromkeys(monitored, 0.7)}
        return {"subsystems": subsystems, "services": services}

    def hire(self):
        charter = {"days": self.pick(2, 10), "mobilisation_days": self.pick(0, 3)} | self.some(
            extend=["never", "clear_backlog"],
            release_early=[True],
            book_ahead=[True],
            max_wait_days=[0, 5],
            mobilisation_cost=[5000],
        )
        self.books_ahead = charter.pop("book_ahead", False)
        if self.drains:
            return self.pick({}, {"charter": charter | {"days": 10}})
        charter |= self.some(after_requests=[2], lost_capacity=[0.4])
        campaign = {"start": self.start + timedelta(days=self.pick(-5, 90)), "days": 40}
        campaigns = {"a": campaign | {"every_years": 1}, "b": campaign}
        hires = [{"season": self.pick(SUMMER, WINTER)}, {"campaigns": campaigns}]
        return self.pick({}, {}, {"charter": charter}, {"charter": charter}, *hires)

    def vessel(self, **keys):
        usual = {"speed_kn": 15, "day_rate": 1000, "max_hs_m": self.pick(1, 1.5, 2.5)}
        more = self.some(
            0.25,
            count=[2],
            passengers=[3, 6],
            teams=[1, 2],
            transfer_h=[0.25, 1 / 3],
            shift=SHIFTS,
            own_crew=[True],
            max_wind_ms=[12],
            hourly_rate=[10],
            breakdowns=[{"rate_per_year": 4, "days": 3}, {"rate_per_year": 40, "days": 0.3}],
            fuel=[{"sailing_litres_per_h": 300, "on_site_litres_per_h": 40}],
            speed_limit=[SUMMER | {"speed_kn": 12}],
        )
        if not self.drains:
            more |= self.some(0.15, closed=[SUMMER, WINTER], daylight_only=[True])
        if not self.drains:
            more |= self.some(0.15, alpha=[0.9, "dnv"]) | self.some(0.5, min_tide_m=[-1, 0.5, 2])
        if "constant" in self.site or "climate" in self.site:
            more |= self.some(0.15, max_hs_by_tp=[{"tp_s": [4, 9], "hs_m": [0.9, 2.5]}])
        if "record" in self.site:
            more |= self.some(limits=[{"current_ms": {"max": 1}}])
        return usual | more | keys

    def vessels(self):
        pick, some = self.pick, self.some
        change = some(0.5, crew_change=[{"every_days": 14, "in_port_h": pick(0, 10)}])
        ship_hire = self.hire()
        jack_up = some(0.5, jacking=[{"hours": pick(0, 3), "max_hs_m": 1.2}], transit=[{}])
        towing = {"speed_kn": 4, "disconnect_h": pick(0, 5), "reconnect_h": pick(0, 8)}
        mother = {} if "charter" in ship_hire else {"based_on": "ship"}
        return {
            "boat": self.vessel(operation="day_trips", **self.hire()),
            "ship": self.vessel(operation="stays_offshore", **change, **ship_hire),
            "craft": self.vessel(operation="day_trips", **mother),
            "jack_up": self.vessel(operation="stays_with_job", **jack_up, **self.hire()),
            "tug": self.vessel(towing=towing, **self.hire()),
            "laid_up": self.vessel(count=0, **self.hire()),
        }

    def technicians(self):
        def pool(*counts):
            terms = self.some(0.5, shift=SHIFTS, salary_per_year=[70_000], hourly_rate=[40])
            terms |= self.some(attendance=[0.7, 0.95])
            return {"count": self.pick(*counts)} | terms

        other = pool(0, 2, 4) | self.some(season=[SUMMER], vessels=[["ship"]])
        skilled = {"skills": ["high_voltage"]}
        if self.pick(False, True):
            return pool(3, 8) | skilled | {"pools": {"other": other}}
        specialists = pool(3) | skilled | self.some(general_work=[False])
        return pool(3, 8) | {"pools": {"other": other, "specialists": specialists}}


def random_today(rng, mixed):
    """Some of everything that the section can say of this scenario."""

    def day(first=-20):
        return mixed.run.start + timedelta(days=rng.randint(first, 40))

    def some(**choices):
        return {key: value for key, value in choices.items() if rng.random() < 0.4}

    jobs, defects, ages = {}, {}, {}
    assets = [each for each in mixed.plant.assets if named_tasks(mixed.plant.type_of(each))]
    for number, asset in enumerate(rng.choices(assets, k=8) if assets else []):
        equipment_type = mixed.plant.type_of(asset)
        name, (task, part) = rng.choice(list(named_tasks(equipment_type).items()))
        stage = rng.choice(list(named_stages(task)))
        job = some(work_left_h=rng.choice([0, 1, 30]), output_until_repair=rng.choice([0, 0.5, 1]))
        job |= {"turbine": asset.name, "job": name, "stage": stage}
        job |= some(since=min(day(), mixed.run.start))
        if stage == "main" and task.tow_to_port and not any("at_quay" in j for j in jobs.values()):
            job["at_quay"] = True
        elif stage not in task.after:
            job |= some(parts_due=day())
        if name.endswith(" (planned)") and rng.random() < 0.7:
            defect = {"turbine": asset.name, "failure": name.removesuffix(" (planned)")}
            defects[f"defect {number}"] = defect | some(parts_due=day(), fails_in_days=3)
        else:
            jobs[asset.name, part and part_name(part), number % 2] = job
        if part:
            ages[asset.name] = {part_name(part): rng.uniform(0, 3)}
    chartered = [n for n, v in mixed.vessels.items() if v.charter and v.count and v.holds_in(1)]
    return {
        "open_jobs": {f"job {number}": job for number, job in enumerate(jobs.values())},
        "defects": defects,
        "part_ages": ages,
        "spares_on_order": {name: {"spare": name, "due": day()} for name in mixed.spares},
        "charters": some(**{name: {"vessel": name, "start": day(-1)} for name in chartered}),
    }


class FullGenerator(Generator):
    """Adds money, the state today, the run's length, and the rarer keys of vessels."""

    def scenario(self):
        mixed, changes = super().scenario(), {}
        if self.pick(False, True):
            changes["contracts"] = self.contracts(list(mixed.plant.components))
        if self.pick(False, False, True):
            changes["today"] = random_today(self.random, mixed)
            if "climate" in self.site:
                now = {"wind_ms": self.pick(0, 20), "hs_m": self.pick(0, 4)} | self.some(tp_s=[9])
                changes["today"] |= self.some(0.5, weather=[now])
        return quietly(mixed.with_changes, changes) if changes else mixed

    def sections(self):
        sections, some = super().sections(), self.some
        length = self.pick({}, {}, {"years": 2}, {"years": None, "days": self.pick(1, 90, 400)})
        sections["run"] |= {"years": None, "days": self.days} if self.days else length
        sections["farm"] |= some(wake_loss=[0.1], electrical_loss=[0.02])
        for pool in (sections["technicians"], sections["technicians"]["pools"]["other"]):
            pool |= self.pick({}, self.term())
        turbine = sections["farm"]["turbine"]
        for service in turbine["services"].values():
            service |= self.term()
        for name in turbine["subsystems"] if self.pick(False, False, True) else ():
            refit = self.task(failure_rate_scale=[0, 0.2, 3], turbines=[["T1"]])
            start = self.start + timedelta(days=self.pick(-5, 0, 100))
            turbine.setdefault("retrofits", {})[name] = refit | {"component": name, "start": start}
        cfd = {"strike_per_mwh": 80} | some(
            0.5,
            years=[1],
            indexation_rate=[0.02],
            unpaid_after_negative_h=[0, 1, 6],
            one_way=[True],
        )
        lease = (
            {"per_mwh": 2, "share_of_revenue": 0.02} | some(indexation_rate=[0.05]) | self.term()
        )
        sections["economics"] |= some(
            decommissioning_cost=[1e6],
            cfd=[cfd],
            stops_at_negative_prices=[True, False],
            price_growth_rate=[-0.1, 0.03],
            discount_rate=[0.07],
            fixed_costs=[{"insurance": {"per_year": 9000, "per_kw_year": 10}, "lease": lease}],
        )
        if self.pick(False, False, True):
            sections["economics"] |= {"price_per_mwh": None, "prices": prices()}
        return sections

    def term(self):
        return self.pick({}, {}, {"years": 1}, {"from_year": 2})

    def hire(self):
        hire = super().hire()
        if "charter" in hire:
            hire["charter"] |= self.some(
                demobilisation_cost=[3000],
                min_days_paid=[4, 30],
                retainer_per_year=[20_000],
                committed_days_per_year=[15],
                mobilisation_days=[{"uniform": {"min": 0, "max": 9}}],
            )
        return hire

    def layout(self):
        rows = super().layout()
        for name in list(rows)[:-1]:  # the last is the substation
            rows[name] |= self.some(wake_loss=[0, 0.2])
        return rows

    def vessel(self, **keys):
        more = self.some(0.1, limits=[{"tp_s": {"max": 8}}])
        if "record" in self.site:
            curves = {"tp_s": [4, 9], "wave_dir_deg": [0, 180], "hs_m": [[1, 2], [1.5, 2.5]]}
            more |= self.some(0.15, max_hs_by_tp=[curves])
        return super().vessel(**keys) | more

    def vessels(self):
        vessels = super().vessels()
        vessels["ship"] |= self.some(0.2, serves_as=[["boat"]])
        for name in self.random.sample(list(vessels), 2):
            vessels[name] |= self.term()
        if self.random.random() < 0.15:
            vessels["typed"] = {"type": self.pick("ctv", "sov"), "serves_as": ["boat"]}
        return vessels

    def contracts(self, components):
        def contract(**terms):
            excludes = self.random.sample([*CAUSES, *components], self.pick(0, 1, 5))
            excludes += self.pick([], ["weather_days"])
            guarantee = {"availability": self.pick(0.5, 0.97, 1), "excludes": excludes}
            guarantee |= self.some(
                0.6,
                basis=["energy"],
                damages_per_point=[3000],
                cap_per_year=[0, 10_000],
                bonus_per_point=[1000],
            )
            return terms | self.some(
                0.6,
                fee_per_year=[50_000],
                indexation_rate=[0.03],
                guarantee=[guarantee],
                claims_by=["failure"],
            )

        names = self.random.sample([*components, "unattributed"], len(components) + 1)
        return self.pick(
            {"service": contract()},
            {"warranty": contract(years=1), "later": contract(from_year=2, covers=names)},
            {"one": contract(covers=names[:1]), "other": contract(covers=names[1:])},
        )
