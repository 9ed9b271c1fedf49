import { useSelector } from 'react-redux';
import type { State } from '../store';
import { expireToken, setTrouble, useTrouble } from './trouble';

const LATENCIES = { None: 0, '0.8 s': 800, '3 s': 3000 };
const SWITCHES = [
  ['refuse', 'Refuse writes'],
  ['offline', 'Offline'],
] as const;

export function Switches() {
  const trouble = useTrouble();
  const token = useSelector((state: State) => state.session.token);
  return (
    <>
      <div className="setting" role="group" aria-label="Latency">
        <span>Latency</span>
        <span className="choices">
          {Object.entries(LATENCIES).map(([label, latency]) => (
            <button
              key={label}
              aria-pressed={trouble.latency === latency}
              onClick={() => setTrouble({ latency })}
            >
              {label}
            </button>
          ))}
        </span>
      </div>
      {SWITCHES.map(([name, label]) => (
        <label className="setting" key={name}>
          {label}
          <input
            type="checkbox"
            role="switch"
            checked={trouble[name]}
            onChange={(event) => setTrouble({ [name]: event.target.checked })}
          />
        </label>
      ))}
      <div className="setting">
        <span>
          Token <output aria-label="Token">{token.slice(0, 4)}</output>
        </span>
        <button className="action" onClick={() => expireToken(token)}>
          Expire
        </button>
      </div>
    </>
  );
}
