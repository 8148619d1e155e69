-- The name of the app that the round was played on. Until now there was only the shop.
ALTER TABLE rounds ADD COLUMN app TEXT NOT NULL DEFAULT 'shop';
