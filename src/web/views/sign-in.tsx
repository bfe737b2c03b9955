/** What shows until there is a token. The address stays as it is, so a deep link opens afterwards. */
import type { ComponentChildren, VNode } from "preact";
import { Brand, Notice } from "../parts/basics.tsx";
import { signIn } from "../session.ts";

function Gate({ title, children }: { title: string; children: ComponentChildren }): VNode {
  return (
    <main class="gate">
      <Brand />
      <div class="card">
        <h1>{title}</h1>
        {children}
      </div>
      <p class="muted">
        Prometheus needs no token: see <a href="metrics">/metrics</a>.
      </p>
    </main>
  );
}

function submit(event: SubmitEvent): void {
  event.preventDefault();
  signIn(String(new FormData(event.currentTarget as HTMLFormElement).get("token")).trim());
}

function focus(field: HTMLInputElement | null): void {
  if (field) queueMicrotask(() => field.focus());
}

export function SignIn({ refusal }: { refusal: string }): VNode {
  return (
    <Gate title="Sign in">
      {refusal && (
        <Notice tone="critical" title="Not signed in">
          {refusal}
        </Notice>
      )}
      <form onSubmit={submit}>
        {/* Password managers file a secret under a user name. */}
        <input name="username" value="admin" autocomplete="username" hidden />
        <label>
          Admin or viewer token
          <input name="token" type="password" autocomplete="current-password" required ref={focus} />
        </label>
        <p class="muted">
          It is set under <code>admin</code> or <code>viewer</code> in the exporter's configuration. Only this tab keeps
          it.
        </p>
        <button type="submit" class="primary">
          Sign in
        </button>
      </form>
    </Gate>
  );
}

export function ApiOff(): VNode {
  return (
    <Gate title="The console needs an admin token">
      <p>This exporter has none. Make one:</p>
      <pre>openssl rand -hex 32 &gt; admin-token</pre>
      <p>Name it in the configuration, reload the exporter, and then this page:</p>
      <pre>{"admin: { token_file: admin-token }"}</pre>
      <p>
        With <code>--target</code> and no configuration file, set <code>HW_EXPORTER_ADMIN_TOKEN</code> and restart.
      </p>
    </Gate>
  );
}
