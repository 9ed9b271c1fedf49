import Link from 'next/link';
import { Count, StoreProvider } from './client';

const PATHS = ['/hydrated/1', '/hydrated/2', '/streamed/3', '/in-render/4', '/never/5'];

export const metadata = { icons: 'data:,' };

export default function Layout({ children }) {
  return (
    <html lang="en">
      <body>
        <StoreProvider>
          {PATHS.map((path) => (
            <Link key={path} href={path}>
              {path}
            </Link>
          ))}
          {children}
          <Count />
        </StoreProvider>
      </body>
    </html>
  );
}
