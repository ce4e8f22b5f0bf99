"""The paper's six problems, each by a polynomial recurrence on (a, b, last family).

Lemmas 5 to 7 fix the order of the jobs within each of the two families, so all that is left is to
merge two chains. A state has taken a jobs from the first chain and b from the second.
"""
