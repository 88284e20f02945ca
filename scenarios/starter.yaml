# A 750 MW farm to begin from. It is no real farm, and its numbers are assumed.
name: Starter
run: {start: 2030-01-01, years: 20, replications: 20}
site: {climate: moray-firth, distance_to_port_km: 80}
farm:
  turbines: 50
  between_turbines_km: 1.7
  wake_loss: 0.08
  turbine:
    power_curve: iea-15
    hub_height_m: 150
    reliability: planning-15mw  # assumptions: no observed rates exist at this size
    services:
      annual: {every_months: 12, from_month: 4, vessel: ctv, work_h: 48, parts_cost: 20000}
      statutory: {every_months: 6, from_month: 3, spread_days: 60, vessel: ctv, work_h: 6}
vessels:  # `owsim vessels list` shows what each type brings
  sov: {type: sov, breakdowns: {rate_per_year: 2, days: 2}}
  jack_up: {type: jack_up}
technicians: {count: 16, attendance: 0.9, salary_per_year: 190000}  # each place takes two people
rules: {briefing_h: 0.5, set_up_h: 0.75}
policy: {book_ahead: true}  # the next hire of the jack-up may be booked during this one
economics:
  price_per_mwh: 80
  fuel_price_per_litre: 0.8
  # NREL's figures of 2025, which derive from BVG's guide, at an assumed 0.92 EUR to the dollar
  fixed_costs: {insurance: {per_kw_year: 13}, base_and_management: {per_kw_year: 23}}
