const wordsOf = (list: string): Set<string> => new Set(list.split(/\s+/));

export const englishWords = wordsOf('the is are was has have and of to it its with not for that because too');

/** Common words of languages in the Latin script, without accents. None is also an English word or a usual short form. */
export const foreignWords = wordsOf(
  `der das dem den des ein eine einen einem einer ist sind wird wurde nicht kein keine keinen und weil zu von vom im auf
  fur bei beim mit fehlt falsch falsche falschen falscher
  le les une est sont pas du dans avec sur trop parce mauvais manque
  el los las una esta tiene porque para por del demasiado muy falta hay que de la
  uma nao foi muito tem errado errada
  il di della che troppo sbagliato sbagliata perche
  het een niet geen heeft verkeerde
  jest nie sie za brak zly
  inte ikke och fel bir ve yok cok icin degil yanlis yang tidak karena khong`,
);

/** Matched in lower case, and without the marks that `plainText` removes. */
export const foreignNegations =
  /(?<!\p{L})(?:nicht|kein\p{L}*|pas|nao|non|nie|niet|geen|inte|ikke|degil|tidak|bukan|khong|no (?:es|hay)|не|нет|ні)(?!\p{L})|てはな|しゃな|てはありま|不是|并非|没有|아니|아닙/u;
