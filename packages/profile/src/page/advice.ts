import { foldAdvice } from '../analyse/savings.js';
import { counted, NO_ADVICE, saving } from '../format.js';
import type { Advice, Report } from '../report.js';
import { html, type Markup } from './markup.js';

const KIND_NAMES: Readonly<Record<Advice['kind'], string>> = {
  javascript: 'JavaScript',
  'unused-write': 'Unused write',
  sparse: 'Sparse',
  'one-thread': 'One thread',
  commands: 'Commands',
  conflict: 'Conflict',
};

function list(advice: readonly Advice[]): Markup {
  const items = advice.map(({ kind, message, ms }) => {
    const text = message.split(/`([^`]+)`/).map((part, n) => (n % 2 === 1 ? html`<code>${part}</code>` : part));
    return html`<li><b>${saving(ms)}</b><span class="tag">${KIND_NAMES[kind]}</span><p>${text}</p></li>`;
  });
  return html`<ol>${items}</ol>`;
}

/** The advice that could save the most, and the rest behind a summary that opens. */
export function adviceList(report: Report): Markup {
  const { shown, folded } = foldAdvice(report);
  const rest = html`<details><summary>${counted(folded.length, 'lesser note')}</summary>${list(folded)}</details>`;
  const first = shown.length > 0 ? list(shown) : html`<p class="soft">${NO_ADVICE}</p>`;
  return html`<div class="advice">${first}${folded.length > 0 ? rest : ''}</div>`;
}
