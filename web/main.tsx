import { createClient } from "espalier/client";
import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";

const device = createClient();

function Thermostat(): JSX.Element {
  const [target, setTarget] = useState("");
  const [status, setStatus] = useState("");
  const report = (error: Error): void => setStatus(error.message);
  useEffect(() => {
    device.config("thermostat").then(({ value }) => setTarget(String(value.target)), report);
  }, []);
  const save = (event: Event): void => {
    event.preventDefault();
    device.update("thermostat", { target: Number(target) }).then(() => setStatus("Saved"), report);
  };
  return (
    <main>
      <h1>Thermostat</h1>
      <form onSubmit={save}>
        <label>
          Target{" "}
          <input type="number" step="any" value={target} onInput={(event) => setTarget(event.currentTarget.value)} />
        </label>{" "}
        <button type="submit">Save</button>
        <p role="status">{status}</p>
      </form>
    </main>
  );
}

render(<Thermostat />, document.body);
