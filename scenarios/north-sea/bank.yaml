# A young farm with a contract for difference, kept by an SOV. All numbers are assumed.
name: Bank, 450 MW
run: {start: 2030-01-01, years: 10, replications: 20}
site: {climate: dudgeon, distance_to_port_km: 70}
farm:
  turbines: 30
  age_years: 3
  between_turbines_km: 1.7
  wake_loss: 0.08
  turbine:
    power_curve: iea-15
    hub_height_m: 150
    reliability: planning-15mw
    subsystems:
      generator:  # taken from the store, and not ordered when it fails
        failures:
          major_replacement: {repair: {spare: generator, lead_time_h: null}}
    services:
      annual: {every_months: 12, from_month: 4, vessel: ctv, work_h: 48, parts_cost: 20000}
vessels:
  sov: {type: sov}
  jack_up: {type: jack_up}
technicians: {count: 12, salary_per_year: 190000}  # on duty; each place takes two people
spares:
  generator: {stock: 1, lead_time_h: 2160, holding_cost_per_year: 165000}  # 5 % of its price
policy: {book_ahead: true}  # the next hire of the jack-up may be booked during this one
economics:
  price_per_mwh: 70
  cfd: {strike_per_mwh: 90, years: 12}
  fuel_price_per_litre: 0.8
  fixed_costs: {insurance: {per_kw_year: 13}, base_and_management: {per_kw_year: 23}}
