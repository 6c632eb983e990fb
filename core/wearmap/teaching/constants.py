"""Every constant of teaching, with its reason. The units are those of the temporal method."""

METHOD = "temporal"
"""What `teach` fits by default. Its features place changes finely, and tell postures apart."""

EVIDENCE = 0.7
"""What an observation counts for. Densities from a few examples are too sure of themselves."""

SWITCH_COST = 3.5
"""The evidence that a change of label needs. With more, a walk of ten minutes would be lost."""

LEANING, NEAR = 4.0, 8.0
"""Beside an example, its label gains this much for each observation, which fades over about so many
observations. So where the signals cannot tell two labels apart, the nearer example decides."""

VARIANCE_FLOOR = 0.2
"""Added to a label's variances. It is lower than when contexts are searched for, because examples
may tell apart what is very much alike, such as sitting and standing still."""

BORROWED = 0.2
"""A label's covariance also gets this many observations of the average one. More would give a still
posture the spread of a movement."""

SHORT_RUN = 30.0
"""A run of one label with fewer observations than this is learnt as a whole."""

PRIOR_POWER = 0.5
"""A density counts in proportion to this power of its number of rows. In full, the luck of which
stays got an example would decide; without it, a rare label would take half of a common one."""

ISOLATION_POWER, LEAST_STAY = 1.0, 3.0
"""A density also counts in proportion to this power of its squared distance from the nearest stay
that has no label, of so many observations or more. A label that is seen to recur almost exactly is
then less likely to take a stay that fits no label well."""

LEAST_FOR_BORDER = 10.0
"""The observations of examples that a label needs for its border to be moved to fit them. With
fewer, that does as much harm as good."""

SHARE_LOST, SHARE_GIVEN_UP = 0.25, 0.05
"""A label's border is moved if it loses the first share of its example rows, and can win them back
for less than the second share of another's. Rows at the ends of examples are often mislabelled."""

OVERHANG_SHARE, OVERHANG = 0.35, 2.0
"""An end of an example that lies in another state is not learnt from if it is shorter than this
share of the example, and than this many observations."""

UNLIKE, DAILY_UNLIKE = 4.0, 0.25
"""A state is unlike an example beyond this squared distance, in their common spread. The contexts
of daily life overlap, so there a state must be much nearer to count as the same."""

BACKGROUND_VARIANCE = 16.0
"""How much wider than the labels the density is that takes new rows which are unlike them all."""

SELF_TRAINING_ROUNDS = 2
"""For clips. Later rounds change hardly any label."""

MOST_SHRINKAGE = 0.9
"""For clips, how far at most the features are taken to be independent of one another."""

QUESTION_OBSERVATIONS = 2.5
"""The length of a question: five seconds of movement, or twelve minutes of daily life."""

PIECE_OBSERVATIONS = 16.0
"""A longer stay is cut into pieces to ask about, as it may hold several activities."""

HALF_ALIKE = 8.0
"""The squared distance at which an answer about one piece says half of all about another."""

DOUBT_WEIGHT = 4.0
"""Settling a row whose label is wholly in doubt is worth so many rows that are like no example."""

MOST_CANDIDATES = 600
"""The number of pieces among which questions are chosen. Each is compared with every other."""
