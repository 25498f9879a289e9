// The calculator's form. Its numbers come from `lookup` in formula.js.

const element = (id) => document.getElementById(id);

// Number() alone would take an empty field for zero and 0x10 for sixteen, and would refuse a decimal comma.
function typed(id) {
  const text = element(id).value.trim().replace(",", ".").replace("−", "-");
  return /^\+?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) && isFinite(text) ? Number(text) : NaN;
}

// Both end at the error's second digit, as in model/formatting.py.
function matchingDigits(value, error) {
  const size = Math.floor(Math.log10(Math.max(value, error)));
  const power = size < -5 || size > 4 ? size : 0;
  const decimals = Math.min(Math.max(0, 1 - Math.floor(Math.log10(error / 10 ** power))), 20);
  return [value, error].map((each) => (each / 10 ** power).toFixed(decimals) + (power ? `e${power}` : ""));
}

function describe(gamma, kappa, answer) {
  if (!answer) return `${gamma > 0 ? "κ must be zero or" : "Γ must be"} a positive number, such as 1.5 or 2e-3.`;
  const melting = answer.melting < 1e9 ? ` It melts at Γ ≈ ${Number(answer.melting.toPrecision(4))}.` : "";
  const likeThousands = ["gamma", "kappa"].some((id) => /^[1-9]\d{0,2},\d{3}$/.test(element(id).value.trim()));
  const comma = likeThousands ? " The comma is read as a decimal point." : "";
  return `At Γ = ${gamma} and κ = ${kappa} the plasma is a ${answer.status}.${melting}${comma}`;
}

function update() {
  const [gamma, kappa] = [typed("gamma"), typed("kappa")];
  const answer = gamma > 0 && kappa >= 0 ? lookup(gamma, kappa) : null;
  element("gamma").ariaInvalid = !(gamma > 0);
  element("kappa").ariaInvalid = !(kappa >= 0);
  element("state").textContent = describe(gamma, kappa, answer);
  const lines = ["kappa,gamma,coefficient,value,error,system,source"];
  for (const [name, { system }] of Object.entries(FORMULAS)) {
    const found = answer?.values[name];
    const [value, error] = found ? matchingDigits(found.value, found.error) : ["–", "–"];
    element(name).textContent = value;
    element(`${name}_error`).textContent = error;
    element(`${name}_source`).textContent = found?.source ?? (answer && answer.status !== "solid" ? "not known here" : "");
    if (!found) continue;
    const numbers = [found.value, found.error].map((each) => Number(each.toPrecision(7)));
    lines.push([kappa, gamma, name, ...numbers, system, `"${found.source}"`].join());
  }
  element("calculated").href = `data:text/csv;charset=utf-8,${encodeURIComponent(lines.join("\n") + "\n")}`;
}

element("calculator").addEventListener("input", update);
update();
