"use strict";

document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  // A lesson with the words in a heading comes first, and a page is listed once, at its best match.
  const performSearch = Search._performSearch;
  Search._performSearch = (...words) => {
    const teaches = ([page, , , , score]) => page.endsWith("/lesson") && score > Scorer.term;
    const worstFirst = performSearch(...words).sort((a, b) => teaches(a) - teaches(b));
    const place = ([page, , anchor, apiKind]) => (apiKind ? page + anchor : page);
    return worstFirst.filter((a, i) => !worstFirst.slice(i + 1).some((b) => place(a) === place(b)));
  };

  // Results quote the page's text, in which formulas are still TeX. Leave those out.
  const htmlToText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(".math").forEach((formula) => formula.replaceWith("…"));
    page.querySelectorAll(".likelab-banner, .onlyprint").forEach((element) => element.remove());
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
});
