// Function words that the English list of the package `stopword` lacks. Those that are also common
// content words, such as "may" and "us", are not here.

const PRONOUNS = `
  she hers herself its itself mine myself ours ourselves yours yourself yourselves theirs themselves
  whom whose`;
const AUXILIARIES = "will shall does doing having cannot";
const DETERMINERS = "no every either neither few own";
const PREPOSITIONS = `
  above across against along among around behind below down during off onto toward towards until
  upon within without`;
const CONJUNCTIONS = "although nor so though unless when whether why yet";
const ADVERBS = "again already even ever however just not once";
// Not "she'll" and its like, which `stripPunctuation` would turn into other words.
const CONTRACTIONS = `
  i'm i've you're you've you'd you'll he's he'd she's it's we're we've
  they're they've they'd they'll that's there's what's who's isn't aren't wasn't weren't
  don't doesn't didn't hasn't haven't hadn't can't couldn't won't wouldn't shouldn't`;

export function moreEnglishStopWords(): string[] {
  const withCurlyApostrophes = CONTRACTIONS.replaceAll("'", "’");
  const groups = [PRONOUNS, AUXILIARIES, DETERMINERS, PREPOSITIONS, CONJUNCTIONS, ADVERBS];
  return [...groups, CONTRACTIONS, withCurlyApostrophes].flatMap((group) =>
    group.trim().split(/\s+/),
  );
}
