"""A feed's weekday, Saturday and Sunday as one network, with a scenario for each period.

The three days go through the steps of a single window together, once, so all periods get the same stops and lines.
Each departure then counts in the one period in which it leaves its first stop, and a day's hours are its timetable's.
"""
