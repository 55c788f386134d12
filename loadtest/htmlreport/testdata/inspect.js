(() => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const words = e => [...e.childNodes].filter(n => n.nodeType === Node.TEXT_NODE).map(n => n.data).join('');
  const seen = {
    Title: document.title, Verdict: document.getElementById('verdict').textContent, Text: document.body.textContent,
    Sections: [], Tables: {}, Drawn: {}, Marked: {}, Flaws: [],
  };
  for (const section of all('section')) {
    seen.Sections.push(section.id);
    seen.Drawn[section.id] = all('figure text', section).map(words);
    seen.Tables[section.id] = all('tbody tr', section).map(row =>
      Object.fromEntries([...row.cells].map((cell, i) => [row.closest('table').rows[0].cells[i].textContent, words(cell)])));
  }
  for (const mark of all('#network .chip + text').map(words)) seen.Marked[mark] = (seen.Marked[mark] ?? 0) + 1;

  const flaw = (what, elements) => seen.Flaws.push(...elements.slice(0, 3).map(e => `${what}: ${e.outerHTML.slice(0, 200)}`));
  flaw('markup from text', all('script, img, iframe, object, b:not(.kind b, figcaption b)'));
  flaw('a link out', all('a:not([href^="#"])'));
  flaw('a link to nothing', all('a').filter(a => !document.getElementById(a.hash.slice(1))));
  flaw('colour alone', all('td.good, td.bad, td.doubtful').filter(cell => !cell.querySelector('.mark')));
  flaw('no number', all('path').filter(path => /NaN|Inf|%/.test(path.getAttribute('d'))));
  flaw('no number', all('td, text, dd, figcaption').filter(e => /NaN|[+-]Inf|%!/.test(e.textContent)));
  flaw('a sideways scroll', [document.documentElement, ...all('.table')].filter(e => e.scrollWidth > e.clientWidth + 1));
  // US Letter is the shorter sheet, and has 941 pixels between its margins.
  if (matchMedia('print').matches) flaw('over one page', all('#order').filter(e => e.getBoundingClientRect().bottom + scrollY > 941));
  for (const svg of all('figure svg').filter(svg => svg.checkVisibility())) {
    const frame = svg.getBoundingClientRect();
    const texts = all('text', svg).filter(words).map(text => ({text, box: text.getBoundingClientRect()}));
    const pick = is => texts.filter(is).map(t => t.text);
    flaw('cut off', pick(({box}) => box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 2 || box.bottom > frame.bottom + 2));
    flaw('under 6 points', pick(({text}) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a < 8));
    flaw('wider than its label', all('.chip + text + text', svg).filter(text =>
      text.getBoundingClientRect().right > text.previousElementSibling.previousElementSibling.getBoundingClientRect().right));
    const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4;
    flaw('written over', pick((t, i) => texts.some((other, j) => j < i && overlap(t.box, other.box))));
  }
  return JSON.stringify(seen);
})()
