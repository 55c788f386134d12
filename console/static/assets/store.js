import { sentence } from './words.js';

// store is what every page shares. The app fills in draw and refresh.
export const store = { network: null, state: null, complaint: null, draw() {}, async refresh() {} };

export const announce = text => { document.getElementById('announcer').textContent = text; };
export const go = route => { location.hash = `#/${route}`; };
export const isUp = () => store.state?.status === 'up';

const underWay = new Set();
export const isUnderWay = name => underWay.has(name);

// act carries out a user's request, once however often they click, and tells them if it was refused.
export async function act(name, request) {
  if (underWay.has(name)) return;
  underWay.add(name);
  store.complaint = null;
  store.draw();
  try {
    await request();
  } catch (error) {
    store.complaint = sentence(error.message);
  }
  await store.refresh();
  underWay.delete(name);
  store.draw();
}
