import '@vscode-elements/elements/dist/vscode-toolbar-button/index.js';
import { html, type TemplateResult } from 'lit';

export function icon(name: string): TemplateResult {
  return html`<span class="codicon codicon-${name}" aria-hidden="true"></span>`;
}

export function toolButton(name: string, label: string, click: () => void): TemplateResult {
  return html`<vscode-toolbar-button
    icon=${name}
    label=${label}
    title=${label}
    @click=${click}
  ></vscode-toolbar-button>`;
}

export function toolSwitch(name: string, label: string, on: boolean, toggle: () => void): TemplateResult {
  return html`<vscode-toolbar-button
    toggleable
    icon=${name}
    label=${label}
    title=${label}
    .checked=${on}
    @change=${toggle}
  ></vscode-toolbar-button>`;
}

export const NOT_RUNNING = 'No firmware is running. Press F5 to start it.';
