import { button, field, form, type HiddenFields } from './components.js';
import { html } from './html.js';
import { type Page, page } from './layout.js';

export interface TenantPromptPageOptions {
  action: string;
  method: 'get' | 'post';
  hidden: HiddenFields;
  value?: string;
  error?: string;
}

export function tenantPromptPage({ action, method, hidden, value, error }: TenantPromptPageOptions): Page {
  const title = 'Find your organization';
  return page({
    title: error ? `Error: ${title}` : title,
    body: [
      html`<h1>${title}</h1>`,
      html`<p>Enter its name to go to its sign-in page.</p>`,
      form(
        // A wrong name that came with the request must not be sent again beside the corrected one.
        { action, method, hidden: { ...hidden, tenant_name: undefined } },
        field({
          name: 'tenant_name',
          label: 'Organization',
          type: 'code',
          value,
          error,
          hint: 'The short name your administrator gave you, such as “acme”.',
          autofocus: true,
        }),
        button({ text: 'Continue' }),
      ),
    ],
  });
}
