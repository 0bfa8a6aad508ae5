"""Labels such as W3, Mar 2027 or 4.1.2027, as an unbroken run of periods."""
