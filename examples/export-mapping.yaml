# What relaxfix cannot tell from the files in the folder export. It serves again each week.
columns:
  Free stock: initial stock
  Buyer: ignore
settings:
  first period: 2027-01-04
