import { Panel } from '../panel/Panel';
import { Continents, useContinent } from './Continents';
import { Countries } from './Countries';
import { Leaders } from './Leaders';
import { Notice } from './Notice';

export function App() {
  const continent = useContinent();
  return (
    <>
      <main>
        <header>
          <div>
            <h1>Someday</h1>
            <p>Vote for where to go next, and note what not to miss.</p>
          </div>
          <Leaders />
        </header>
        <Continents current={continent} />
        <Countries continent={continent} />
        <footer>Country data from countries-list. Flags from flag-icons.</footer>
        <Notice />
      </main>
      <Panel />
    </>
  );
}
