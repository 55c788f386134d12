// Lists the lettering on a page that is too small, cut short, or written over other lettering.
(() => {
  scrollTo(0, 0);
  const flaws = [];
  const lines = [];
  const clipped = (box, element) => {
    let { left, top, right, bottom } = box;
    for (let e = element; e !== document.body; e = e.parentElement) {
      if (getComputedStyle(e).overflow === 'visible') continue;
      const frame = e.getBoundingClientRect();
      [left, top, right, bottom] = [Math.max(left, frame.left), Math.max(top, frame.top), Math.min(right, frame.right), Math.min(bottom, frame.bottom)];
    }
    return { left, top, right, bottom };
  };
  const texts = document.createTreeWalker(document.querySelector('main'), NodeFilter.SHOW_TEXT);
  for (let node; node = texts.nextNode();) {
    const [element, text] = [node.parentElement, node.data.trim()];
    const style = getComputedStyle(element);
    if (!text || !element.checkVisibility() || element.closest('.unseen, option') || style.clipPath !== 'none') continue;
    if (parseFloat(style.fontSize) < 11 && !element.matches('.mark')) flaws.push(`${text} is in ${style.fontSize}`);
    const range = new Range();
    range.selectNode(node);
    lines.push(...[...range.getClientRects()].map(box => ({ node, text, ...clipped(box, element) })));
  }
  for (const e of document.querySelectorAll('.node .name, .node .state')) {
    if (e.scrollWidth > e.clientWidth) flaws.push(`${e.innerText} is cut short`);
  }
  lines.forEach((a, i) => {
    const over = lines.find((b, j) => j < i && a.node !== b.node && Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1 && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 4);
    if (over) flaws.push(`${a.text} is written over ${over.text}`);
  });
  return flaws.slice(0, 10);
})()
