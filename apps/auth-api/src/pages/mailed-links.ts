import { alert, button, footnote, form, link, named } from './components.js';
import { accountHint, emailField, formPage, type FormPageOptions, newPasswordField } from './form-page.js';
import { html } from './html.js';
import { type Brand, type Page, page } from './layout.js';

const backTo = (href: string) => footnote(link({ href, text: 'Back to sign in' }));

const SENT = {
  magic_link: (to: string) =>
    html`If ${named(to)} has an account, a sign-in link is on its way. It works for 15 minutes.`,
  reset: (to: string) =>
    html`If ${named(to)} has an account, a link to reset its password is on its way. It works for an hour.`,
  sign_up: (to: string) => html`A mail is on its way to ${named(to)}. Follow its link to go on.`,
};

export interface MailSentPageOptions {
  readonly brand: Brand;
  readonly purpose: keyof typeof SENT;
  readonly email: string;
  readonly loginUrl: string;
}

export function mailSentPage({ brand, purpose, email, loginUrl }: MailSentPageOptions): Page {
  const title = 'Check your email';
  return page({
    title,
    brand,
    body: [
      html`<h1>${title}</h1>`,
      html`<p>${SENT[purpose](email)}</p>`,
      html`<p class="muted">
        Open it in this browser to carry on where you left off. No mail? Look in your spam folder.
      </p>`,
      backTo(loginUrl),
    ],
  });
}

export function forgotPasswordPage(options: FormPageOptions & { email?: string; loginUrl: string }): Page {
  return formPage(
    options,
    'Reset your password',
    'Enter your address to get a link with which you can choose a new one.',
    form(options, emailField(options, { value: options.email, autofocus: true }), button({ text: 'Email me a link' })),
    backTo(options.loginUrl),
  );
}

export function resetPasswordPage(options: FormPageOptions & { email: string; minLength: number }): Page {
  const { email, minLength } = options;
  return formPage(
    options,
    'Choose a new password',
    html`This signs ${named(email)} in here, and out of every other browser and app.`,
    form(
      options,
      accountHint(email),
      newPasswordField(options, minLength, { autofocus: true }),
      button({ text: 'Change password' }),
    ),
  );
}

export interface MagicLinkPageOptions extends FormPageOptions {
  /** Unset in a browser that did not ask for the link, where the person has to type it. */
  readonly email?: string;
  readonly dropsPassword: boolean;
}

export function magicLinkPage(options: MagicLinkPageOptions): Page {
  const { email, dropsPassword } = options;
  return formPage(
    options,
    'Finish signing in',
    email
      ? html`Continue as ${named(email)}.`
      : 'This link was asked for in another browser, which stays signed out. Enter your own address to sign in here.',
    dropsPassword &&
      alert('info', 'This also confirms your address, and removes the password that was set before it was confirmed.'),
    form(options, !email && emailField(options, { autofocus: true }), button({ text: 'Sign in' })),
  );
}
