// Search results quote the page's text, in which formulas are still TeX. Leave those out.
"use strict";

document.addEventListener("DOMContentLoaded", () => {
  if (typeof Search === "undefined") return;
  const htmlToText = Search.htmlToText;
  Search.htmlToText = (html, anchor) => {
    const page = new DOMParser().parseFromString(html, "text/html");
    page.querySelectorAll(".math").forEach((formula) => formula.replaceWith("…"));
    page.querySelectorAll(".likelab-banner, .onlyprint").forEach((element) => element.remove());
    return htmlToText(page.documentElement.outerHTML, anchor);
  };
});
