/** Collecting from a BMC once, and the recent collections. */
import type { ComponentChildren, VNode } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { CollectRequest, JobReply, SavedSummary } from "../../server/api/types.ts";
import { cancelJob, get, startJob } from "../api.ts";
import { sentence, time } from "../format.ts";
import { useAction, useLoad } from "../hooks.ts";
import { Badge, type Tone } from "../parts/badge.tsx";
import { ActionButton, ActionError, Card, Progress, serial } from "../parts/basics.tsx";
import { machineLink } from "../route.ts";

const BUSY_POLL_MS = 400;
const IDLE_POLL_MS = 5000;

const STATUSES: Readonly<Record<JobReply["status"], { readonly tone: Tone; readonly word: string }>> = {
  queued: { tone: "pending", word: "Queued" },
  running: { tone: "pending", word: "Running" },
  success: { tone: "ok", word: "Done" },
  failed: { tone: "critical", word: "Failed" },
  canceled: { tone: "unknown", word: "Canceled" },
};

function isActive({ ended_at }: JobReply): boolean {
  return ended_at === null;
}

/** The fields have the request's names. The API checks them, and ignores those that are empty. */
function requestIn(form: HTMLFormElement): CollectRequest {
  const { port, tls_legacy, ipmi_cipher_suite, ...texts } = Object.fromEntries(new FormData(form));
  return {
    ...texts,
    ...(port && { port: Number(port) }),
    ...(tls_legacy && { tls_legacy: true }),
    ...(ipmi_cipher_suite && { ipmi_cipher_suite: Number(ipmi_cipher_suite) }),
  } as CollectRequest;
}

function Field({ label, ...input }: { label: string; name: string; required?: boolean; placeholder?: string }): VNode {
  return (
    <label>
      {label}
      <input {...input} autocomplete="off" spellcheck={false} />
    </label>
  );
}

function Secret({ label, name }: { label: string; name: string }): VNode {
  return (
    <label>
      {label}
      <input name={name} type="password" autocomplete="new-password" required />
    </label>
  );
}

function Choose(props: { label: string; name: string; options: Record<string, string> }): VNode {
  return (
    <label>
      {props.label}
      <select name={props.name}>
        {Object.entries(props.options).map(([value, text]) => (
          <option key={value} value={value}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
}

function Fields({ typed }: { typed: Partial<CollectRequest> }): VNode {
  const isRedfish = (typed.protocol ?? "redfish") === "redfish";
  return (
    <div class="fields">
      <Field label="BMC address" name="host" required placeholder="Host name, IP address or URL" />
      <Choose label="Protocol" name="protocol" options={{ redfish: "Redfish", ipmi: "IPMI" }} />
      <label>
        Port
        <input name="port" type="number" min="1" max="65535" placeholder={isRedfish ? "443" : "623"} />
      </label>
      {isRedfish && (
        <Choose label="Log in with" name="auth_type" options={{ password: "A password", token: "A token" }} />
      )}
      {isRedfish && typed.auth_type === "token" ? (
        <Secret key="token" label="BMC token" name="token" />
      ) : (
        <>
          <Field label="User name" name="username" required />
          <Secret label="Password" name="password" />
        </>
      )}
      {isRedfish && (
        <>
          <Choose label="Certificate" name="tls_mode" options={{ strict: "Check it", insecure: "Do not check it" }} />
          {typed.tls_mode !== "insecure" && (
            <Field label="Fingerprint to trust" name="tls_fingerprint" placeholder="SHA-256, optional" />
          )}
          <label class="check">
            <input type="checkbox" name="tls_legacy" />
            Allow an old BMC's ciphers
          </label>
        </>
      )}
      {!isRedfish && (
        <>
          <Choose
            label="Privilege"
            name="ipmi_privilege"
            options={{ user: "User", operator: "Operator", administrator: "Administrator" }}
          />
          <label>
            Cipher suite
            <input name="ipmi_cipher_suite" type="number" min="0" placeholder="3, then 17" />
          </label>
        </>
      )}
      <Field label="Save as" name="name" placeholder="The address" />
    </div>
  );
}

/** A cure names the request's fields, which the form labels in words. One click selects a fingerprint, to copy it. */
function report({ message, failure }: JobReply): ComponentChildren {
  if (!failure) return message;
  return `${sentence(failure.message)} ${failure.cure}`
    .replace("tls_fingerprint", "“Fingerprint to trust”")
    .replace("tls_mode to insecure", "“Certificate” to “Do not check it”")
    .replace("tls_legacy", "“Allow an old BMC's ciphers”")
    .split(/"((?:[\dA-F]{2}:){31}[\dA-F]{2})"/)
    .map((piece, at) => (at % 2 === 1 ? serial(piece) : piece));
}

function Job({ job, isKept, onChange }: { job: JobReply; isKept: boolean; onChange(): Promise<void> }): VNode {
  const action = useAction();
  const { id, documents, pending, entry } = job;
  return (
    <li>
      <div class="heading">
        <Badge {...STATUSES[job.status]} />
        <b>{job.address}</b>
        <span class="muted">{time(job.created_at)}</span>
        <div class="actions">
          {isActive(job) && (
            <ActionButton action={action} label="Cancel" act={(): Promise<void> => cancelJob(id).then(onChange)} />
          )}
          {entry !== null && isKept && (
            <a class="button" href={machineLink(entry)}>
              Open
            </a>
          )}
        </div>
      </div>
      {isActive(job) && <progress aria-label="Documents read" value={documents} max={documents + pending || 1} />}
      <p role={isActive(job) ? undefined : "status"}>{report(job)}</p>
      <ActionError action={action} />
    </li>
  );
}

export function Collect({ saved, onChange }: { saved: readonly SavedSummary[]; onChange(): Promise<void> }): VNode {
  const action = useAction();
  const form = useRef<HTMLFormElement>(null);
  const [typed, setTyped] = useState<Partial<CollectRequest>>({});
  const [startedId, setStartedId] = useState("");
  const list = useLoad("jobs", (signal) => get("collect", {}, signal), {
    everyMs: (reply): number => (reply?.jobs.some(isActive) ? BUSY_POLL_MS : IDLE_POLL_MS),
  });
  const jobs = list.data?.jobs ?? [];
  const succeeded = jobs.filter(({ status }) => status === "success").map(({ id }) => id);

  useEffect(() => void onChange(), [succeeded.join()]);
  // After a failure the secret stays, since the cure is mostly one other field.
  useEffect(() => {
    const secret = form.current?.querySelector<HTMLInputElement>("input[type=password]");
    if (secret && succeeded.includes(startedId)) secret.value = "";
  }, [succeeded.includes(startedId)]);

  function noteChoices(event: Event): void {
    const { protocol, auth_type, tls_mode } = requestIn(event.currentTarget as HTMLFormElement);
    setTyped(protocol === "redfish" ? { protocol, auth_type, tls_mode } : { protocol });
  }

  function submit(event: SubmitEvent): void {
    event.preventDefault();
    const request = requestIn(event.currentTarget as HTMLFormElement);
    action.run("Collect", async () => {
      setStartedId((await startJob(request)).id);
      await list.reload();
    });
  }

  return (
    <>
      <div class="heading">
        <h1>Collect</h1>
        <span class="muted">Read one BMC once. The exporter keeps the snapshot, and forgets the login.</span>
      </div>
      <div class="collect">
        <form class="card" ref={form} onChange={noteChoices} onSubmit={submit}>
          <Fields typed={typed} />
          <ActionError action={action} />
          <button type="submit" class="primary" aria-busy={action.busy !== ""}>
            Collect
          </button>
        </form>
        <Card title="Recent collections">
          <Progress of={list} what="the collections" />
          {list.data && jobs.length === 0 && <p class="inset muted">None since the exporter started.</p>}
          <ul class="jobs">
            {jobs.map((job) => (
              <Job
                key={job.id}
                job={job}
                isKept={saved.some(({ name }) => name === job.entry)}
                onChange={list.reload}
              />
            ))}
          </ul>
        </Card>
      </div>
    </>
  );
}
