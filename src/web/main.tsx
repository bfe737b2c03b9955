import { render } from "preact";
import { App } from "./app.tsx";
import { RoleProvider } from "./role.tsx";
import { parseRoute } from "./route.ts";
import { session, takeTokenFromAddress } from "./session.ts";
import { ApiOff, SignIn } from "./views/sign-in.tsx";

let lastHash = "";

function show(): void {
  takeTokenFromAddress(lastHash);
  lastHash = location.hash;
  if (document.body.dataset.api === "off") render(<ApiOff />, document.body);
  else if (session.token === "") render(<SignIn refusal={session.refusal} />, document.body);
  else
    render(
      <RoleProvider>
        <App route={parseRoute(location.hash)} />
      </RoleProvider>,
      document.body,
    );
}

document.body.replaceChildren();
addEventListener("hashchange", show);
addEventListener("sessionchange", show);
show();
