import { api, get } from './api.js';
import { h } from './dom.js';
import { badge, banner, button, empty, field, figures, form, mark, panel, table } from './parts.js';
import { act, announce, isUnderWay, store } from './store.js';
import { capital, count, dateAndTime, sentence, spaced, span } from './words.js';

export const title = 'Cutover';

const statuses = {
  pending: ['idle', 'Pending'], awaiting_approval: ['warn', 'Awaits approval'], running: ['busy', 'Running'], passed: ['good', 'Passed'],
  failed: ['bad', 'Failed'], stopped: ['warn', 'Stopped'], skipped: ['idle', 'Skipped'],
};
const verdicts = { go: ['good', 'Go'], no_go: ['bad', 'No-go'], invalid: ['warn', 'No verdict'] };

let confirming = false;
let backingOut = null;
let told = null;

export const load = () => get('cutover');

const currentStage = result => result?.stages.find(stage => ['pending', 'awaiting_approval', 'running'].includes(stage.status));

export function view({ plan, running, began, result, explanation, trade: rows, trade_note: note }) {
  const stage = running ? currentStage(result) : null;
  if (stage?.status === 'awaiting_approval' && told !== `${began} ${stage.number}`) {
    told = `${began} ${stage.number}`;
    announce(`Stage ${stage.number} awaits approval.`);
  }
  return h('div.split', {},
    h('div.stack', {},
      running && !result && banner('warn', h('strong', {}, 'A cutover is unfinished, and does not answer. '), 'If its command has ended, start it again to resume it.'),
      result ? [overview(result, stage, explanation), result.findings?.length > 0 && findings(result.findings),
        result.exposures?.length > 0 && exposures(result.exposures), result.handovers && handovers(result.handovers),
        result.shares && shares(result.shares), rows && trade(rows, note), stages(result, began)]
        : !running && panel('stages', 'Stages', null, empty('This network has had no live cutover. One shows here, stage by stage, as soon as it starts.'))),
    h('div.stack.side', {}, running && decision(stage, began), !(running && result) && begin(plan, running)));
}

function begin(plan, unfinished) {
  if (!plan) {
    return panel('begin', 'Start a cutover', null, h('div.body.stack', {},
      h('p', {}, 'To start one here, bring the network up with its plan:'), h('code', {}, 'e911twin up SCENARIO --cutover PLAN'),
      h('p', {}, 'Or, with the --nats and --temporal that up printed:'), h('code', {}, 'e911twin cutover PLAN --live')));
  }
  const start = ({ speed }, how) => act('cutover', () => api('POST', 'cutover', { speed: Number(speed), afresh: how === 'afresh' }));
  return panel('begin', `Rehearse ${plan.name}`, isUnderWay('cutover') && badge('busy', 'Starting'), form({ class: 'stack body' }, start,
    h('p', {}, 'It has the network to itself until its verdict, so calls in progress end and faults are lifted.'),
    field('Speed', h('input', { name: 'speed', type: 'number', min: 1, max: 10000, required: true, value: 60 }),
      `Model seconds in a real one. Its stages under load last ${span(plan.length_s)} in model time.`),
    h('div.buttons', {}, h('button.primary', { id: 'start-cutover' }, unfinished ? 'Resume' : 'Start the cutover'),
      unfinished && h('button', { value: 'afresh' }, 'Abandon it and start again'))));
}

function decision(stage, began) {
  const waiting = stage?.status === 'awaiting_approval';
  const said = name => document.querySelector(`#decision [name=${name}]`).value.trim();
  const ask = (asking, focus) => () => {
    confirming = asking;
    store.draw();
    document.getElementById(focus).focus();
  };
  const approve = () => act('approve', () => api('POST', 'cutover/approve', { stage: stage.number, by: said('by') }));
  const backOut = () => act('back out', async () => {
    await api('POST', 'cutover/back-out', { by: said('by'), reason: said('reason') });
    [confirming, backingOut] = [false, began];
  });
  const choices = confirming
    ? [banner('warn', 'Every move is undone, the latest first, and the verdict is no-go.'),
      h('div.buttons', { 'data-key': 'confirm' }, button('Back out now', backOut, { id: 'confirm-back-out', class: 'danger' }), button('Carry on', ask(false, 'back-out'), { id: 'carry-on' }))]
    : h('div.buttons', {},
      button(waiting ? `Approve stage ${stage.number}` : 'Approve', approve, { id: 'approve', class: 'primary', off: !waiting || isUnderWay('approve') }),
      button('Back out…', ask(true, 'carry-on'), { id: 'back-out', class: 'danger' }));
  return panel('decision', 'Your decision', null, h('div.body.stack', {},
    h('p', {}, waiting ? [h('b', {}, `Stage ${stage.number}, ${stage.name},`), ' waits for approval.'] : 'No stage waits for approval. You can back out at any time.'),
    field('Your name', h('input', { name: 'by', maxlength: 60, autocomplete: 'name' }), 'It is recorded in the result.'),
    field('Reason, if you back out', h('input', { name: 'reason', maxlength: 120 })),
    backingOut === began ? badge('warn', 'Backing out') : choices));
}

function overview(result, stage, explanation) {
  const { calls, back_out: back } = result;
  const [tone, word] = verdicts[result.verdict] ?? statuses[stage?.status ?? 'running'];
  const passed = result.stages.filter(each => each.status === 'passed').length;
  const wrong = (name, n) => [name, count(n), n > 0 && 'bad'];
  return [
    h('div', { id: 'verdict', role: 'status' }, banner(tone, h('strong', {}, `${word}: `),
      stage ? `stage ${stage.number} of ${result.stages.length}, ${stage.name}.` : `${explanation}.`,
      back?.carriers?.length > 0 && ` ${result.to ? 'Undone' : 'Put back on line-side trunks'}: ${back.carriers.join(', ')}.`,
      back?.tests?.length > 0 && ` Test calls answered over ${result.to ? 'the old routes' : 'them'}: ${back.tests.filter(test => test.passed).length} of ${back.tests.length}.`)),
    figures([
      ['Stages passed', `${passed} of ${result.stages.length}`], ['Calls in finished stages', count(calls.offered)], [result.to ? 'After their move' : 'Over the new trunks', count(calls.e911.calls)],
      wrong('Lost in the change', calls.lost_in_change), wrong(result.to ? 'Misrouted after their move' : 'Misrouted on new trunks', calls.e911.misrouted),
    ]),
  ];
}

const findings = list => panel('findings', 'What to mend', null, table('Findings', ['#Stage', 'Carrier', 'Where', 'Mistake', 'What was found'],
  list.map(finding => ({ cells: [finding.stage, finding.carrier, finding.subject, capital(spaced(finding.mistake)), sentence(finding.detail)] }))));

const exposures = list => panel('exposures', list.every(weak => weak.until_stage) ? 'Weak points on the way' : 'Weak points', null, table('Weak points', ['Stages', 'Lasts', 'Where', 'Weakness', 'Why'],
  list.map(weak => ({ cells: [
    weak.until_stage ? `${weak.from_stage} to ${weak.until_stage}` : `${weak.from_stage} on`,
    weak.until_stage ? span(weak.lasts_s) + (weak.approvals > 0 ? ', and until approved' : '') : 'For good',
    weak.subject, capital(spaced(weak.weakness)), sentence(weak.detail),
  ] }))));

const handovers = list => panel('handovers', 'Ground that changes hands', null, table('Handovers', ['From', 'To', '#km²', 'Around'],
  list.map(patch => ({ cells: [patch.from || 'No PSAP', patch.to || 'No PSAP', String(+(patch.km2 ?? 0).toPrecision(3)), `${patch.lat.toFixed(5)}, ${patch.lon.toFixed(5)}`] }))));

const shares = list => panel('shares', 'Each PSAP’s share of the calls', null, table('Shares of the calls', ['PSAP', '#Before', '#After'],
  list.map(({ psap, before, after }) => ({ cells: [psap, ...[before, after].map(share => `${(100 * share).toFixed(1)}%`)] }))));

// trade takes the same rows as the text and the report, with the headings first.
const trade = ([headings, ...rows], note) => panel('trade', 'Wrong PSAPs and the wait to ring', null,
  table('Calls in each stage', ['#Stage', 'Name', ...headings.slice(2).map(text => `#${text}`)], rows.map(cells => ({ key: cells[0], cells }))),
  h('p.body.muted', {}, note));

const action = ({ do: what, back_out: backOut }) => h('li', {}, `${what}.`, backOut && h('small', {}, ` Back-out: ${backOut}.`));

function stages(result, began) {
  const gate = ({ name, passed, measured }) =>
    h('li', {}, mark(passed ? 'good' : 'bad'), h('span', { class: passed ? 'unseen' : null }, passed ? 'Passed: ' : 'Failed: '), `${capital(name)}: ${measured}`);
  const heading = stage => [
    h('b', {}, capital(stage.name)),
    h('small', {}, stage.approved_by ? `Approved by ${stage.approved_by}` : stage.needs_approval && stage.status === 'pending' && 'Will wait for approval'),
    stage.attempts > 1 && h('small', {}, `Attempt ${stage.attempts}`),
  ];
  const item = stage => h('li', { 'data-key': stage.number, class: stage.status },
    h('span.number', {}, stage.number),
    // The gates of a stage that passed are folded away, which keeps the stage in hand near the top.
    stage.gates?.length > 0
      ? h('details.grow', { open: stage.status !== 'passed' }, h('summary', {}, heading(stage)), h('ul.gates', {}, stage.gates.map(gate)))
      : stage.actions?.length > 0
        ? h('details.grow', { open: stage.status === 'awaiting_approval' }, h('summary', {}, heading(stage)), h('ul.actions', {}, stage.actions.map(action)))
        : h('div.grow', {}, heading(stage)),
    h('time', { title: 'Model time' }, stage.took_s >= 1 && span(stage.took_s)), h('span.verdict-of', {}, badge(...statuses[stage.status])));
  return panel('stages', `Cutover ${result.plan}`, [
    h('small', {}, `Began ${dateAndTime(began)}`), h('a', { href: 'api/cutover/report', target: '_blank' }, 'Report and test sheet'),
  ], h('ol.rows.stages', {}, result.stages.map(item)));
}
