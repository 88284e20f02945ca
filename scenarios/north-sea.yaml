# Three unlike farms in the southern North Sea, which one owner runs from one port.
# They are no real farms, and their numbers are assumed. `owsim study sharing` asks what to share.
name: North Sea cluster
run: {start: 2030-01-01, years: 10, replications: 20}
farms:  # each can be run alone too
  inshore: north-sea/inshore.yaml
  bank: north-sea/bank.yaml
  outer: {extends: north-sea/outer.yaml, farm: {from_year: 3}}
between_farms_km: {inshore: {bank: 50, outer: 75}, bank: {outer: 30}}

# What follows is shared. It replaces the farms' own entries of the same name.
vessels:
  jack_up: {type: jack_up, farms: [bank, outer]}
  sov: {type: sov, farms: [bank, outer]}
technicians: {count: 24, salary_per_year: 190000, farms: [bank, outer]}
spares:
  generator: {stock: 1, lead_time_h: 2160, holding_cost_per_year: 165000, farms: [bank, outer]}
