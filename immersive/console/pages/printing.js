() => {
  // A browser prints only the visible part of a frame, so a copy of the report stands in for the page.
  const frame = document.querySelector(".report");
  const title = document.title;
  const tidy = () => {
    document.querySelectorAll(".for-paper").forEach((each) => each.remove());
    document.title = title;
  };
  // For the access log. One printing may be announced by the button, the page and the frame.
  let toldAt = -Infinity;
  const tell = () => {
    if (performance.now() - toldAt > 1000) frame.dispatchEvent(new Event("printing"));
    toldAt = performance.now();
  };
  frame.contentWindow.onbeforeprint = tell;
  frame.tellOfPrinting = tell;
  window.onafterprint = tidy;
  window.onbeforeprint = () => {
    tidy();
    const report = frame.contentDocument;
    const paper = report?.getElementById("paper");
    // A locked page hides its report, and must not print it.
    if (!paper || !frame.checkVisibility({ visibilityProperty: true })) return;
    tell();
    const rules = document.createElement("style");
    rules.textContent = `${paper.textContent}
      .for-paper { display: none; }
      @media print {
        html, body { height: auto; min-height: 0; overflow: visible; background: #fff !important; }
        body > :not(.for-paper) { display: none !important; }
        div.for-paper { display: block; }
      }`;
    const copy = document.createElement("div");
    const parts = [...report.querySelectorAll("head > style:not(#paper)"), report.body];
    copy.attachShadow({ mode: "open" }).append(...parts.map((each) => document.importNode(each, true)));
    rules.className = copy.className = "for-paper";
    document.body.append(rules, copy);
    document.title = report.title;
  };
}
