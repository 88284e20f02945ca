# An old farm of small turbines near the coast, kept by day boats. All numbers are assumed.
name: Inshore, 120 MW
run: {start: 2030-01-01, years: 10, replications: 20}
site: {climate: scroby-sands, distance_to_port_km: 25}
farm:
  turbines: 40
  age_years: 15
  life_years: 23  # it closes after eight years of the run
  between_turbines_km: 0.7
  wake_loss: 0.1
  turbine:
    power_curve: v90-3.0
    hub_height_m: 80
    reliability: carroll-2016
    services:
      annual: {every_months: 12, from_month: 4, vessel: ctv, work_h: 40, parts_cost: 8000}
vessels:
  ctv: {type: ctv, count: 2}
  # A smaller ship will do here. The day rate is that of IEA Wind Task 26, for 4 MW turbines.
  jack_up: {type: jack_up, day_rate: 140000}
technicians: {count: 14, salary_per_year: 130000}
policy: {book_ahead: true}  # the next hire of the jack-up may be booked during this one
economics:
  price_per_mwh: 130  # the market, with a subsidy on top
  fuel_price_per_litre: 0.8
  fixed_costs: {insurance: {per_kw_year: 13}, base_and_management: {per_kw_year: 23}}
