/** Words that shape a sentence and name nothing. */
export const grammar = {
  not: 'not, neither, nor',
  no: 'no, without, zero',
  /** What follows is set aside. */
  ratherThan: `rather than, instead of, unrelated to, rule out, as opposed to, not because, not due|down|related to,
    not caused by, no sign|evidence of, not from, other than, no need for`,
  /** What came before is cleared. */
  fine: `fine, ok, okay, healthy, good, normal, innocent, work fine, run fine, correct, valid, intact, green,
    not problem|issue|cause|culprit, not to blame, plenty, alright, unaffected, as expected, within limit,
    well within limit, nowhere|not near limit, well under|below limit, nowhere near, legit, unchanged, untouched,
    come|came up fine, idle, reasonable, work|working|running|behave normally|properly|correctly`,
  /** What came before is beside the point, whatever was said of it. */
  dismissed: `cannot help|matter, irrelevant, not involved|relevant|related, only symptom, side effect,
    only delay|postpone|buy, cannot fix|solve, make|made no difference, change nothing`,
  because: `because, since, due|owing|thanks to, caused by, cuz, coz, bc, root cause, cause, culprit, turn out, cos,
    thanks to, courtesy of, attributable to, owing to`,
  so: `so, hence, therefore, thus, causing, which cause|mean|make|leave|explain, lead|led to, result in, why, as result,
    leaving, making, and so, explains, meaning, consequently, until, till, including, such as`,
  or: 'or, either, alternatively, vs, versus, unless, whether, and or',
  maybe: 'maybe, perhaps, possibly, might, could, may, potentially, candidate, not sure, unsure, possible',
  /** Everything in the text is a guess. */
  undecided: `cannot know|decide|choose, cannot tell|say which, not sure which, coin flip|toss, toss up, take pick,
    idk, dunno, no clue|idea`,
  pause: 'whereas, while, then, when, which, plus, also',
  but: 'but, though, although, however, despite',
  and: 'and',
  cannot: 'cannot, never, no longer, unable to, fail to, failure to, not able to',
};

/** Dropped before phrases are looked up, so that "the policy is set to Never" finds "policy set to never". */
export const fillers = new Set(
  `a an the is are was were be been being am do does did it its this that these those their our my your we i you they
  them just really actually very way far simply still even ever quite pretty basically apparently probably likely
  definitely clearly seem seems seemed looks appear appears like think guess believe suspect reckon bet imo imho pls
  please lol um hmm got getting gets will would can has had any some own itself currently now already totally
  completely perfectly teh literally obviously suddenly`.split(/\s+/),
);

/** Ignored unless they are part of a phrase. */
export const stopWords = new Set(
  `of to for with by from at in on as into onto about up out if than there here what who where how me us he she only
  too again after under against via per each other keep keeps kept go goes went going make made say says show shows
  see try tries tried pod pods container containers app application deployment deploy kubernetes k8s kubectl spec yaml
  thing things sure answer diagnosis reason status log logs event events describe put give given take takes new note
  use using used run come came ours kind sort bit case let tell told know around through between during within whose
  whatever anymore else time times ago minute second few lot code something able seconds yes nope yeah hm idea
  help warning warn info length stable understand router reuse shallow exclusive transition precision translation
  unexpected rs money content`.split(/\s+/),
);
