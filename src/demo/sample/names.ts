const list = (text: string): string[] => text.split(/,\s+/);

export const firstNames = list(`Ada, Aiko, Alma, Amara, Anders, André, Astrid, Björn, Bruno, Camille, Carlos, Clara,
  Dara, Elif, Elsa, Emeka, Emil, Erin, Farid, Fiona, François, Freya, Giulia, Greta, Hamish, Hugo, Ida, Imran, Ivan,
  Jonas, José, Kenji, Lars, Leila, Linnéa, Luca, Maja, Marta, Mei, Milan, Nadia, Nils, Olga, Oscar, Paloma, Ravi,
  Renée, Rosa, Saoirse, Søren, Stefan, Tariq, Tove, Vera, Wim, Yusuf`);

export const lastNames = list(`Abara, Åkesson, Almeida, Bakker, Bergström, Bianchi, Byron, Castillo, Chaudhry, Costa,
  D'Angelo, Demir, Dubois, Eriksen, Fairweather, Fischer, Fontaine, García, Greenwood, Halvorsen, Holm, Horváth, Ito,
  Jansen, Kaplan, Kowalski, Laine, Larsson, Lefèvre, MacLeod, Mensah, Moreau, Müller, Nguyen, Novák, Nyström, O'Neill,
  Okoye, Park, Petrov, Quinn, Rossi, Sandoval, Schäfer, Singh, Tanaka, Thackeray, van Dijk, Virtanen, Walsh`);

export const colors = list('black, white, silver, grey, red, blue, green, yellow, orange, beige, brown, burgundy');

export const petNames = list(`Agnes, Alfie, Badger, Basil, Bertha, Biscuit, Blossom, Boris, Bramble, Bug, Bumble,
  Button, Clementine, Clover, Comet, Cricket, Crumpet, Daisy, Dolly, Duchess, Dumpling, Edith, Ember, Fern, Fika,
  Firefly, Gertie, Ginger, Gus, Hazel, Hedgehog, Hugo, Juniper, Kipper, Ladybug, Lingon, Mabel, Magpie, Maple, Marmalade,
  Minnow, Moose, Moss, Nutmeg, Olive, Otter, Otto, Pebble, Penny, Pepper, Pickle, Pippin, Poppy, Puffin, Quince, Radish,
  Rocket, Rufus, Saffron, Smörgås, Sparrow, Sprout, Stanley, Teapot, Thistle, Toffee, Troll, Tugboat, Turnip, Viking,
  Waffle, Walrus, Willow, Winnie, Wombat, Ziggy`);

export const epithets = list(`Old, Little, Big, Lady, Sir, Captain, Aunt, Uncle, Lucky, Rusty, Mighty, Sleepy, Grumpy,
  Speedy, Faithful, Dusty, Noisy, Gentle, Stubborn, Brave, Professor, Admiral, Wild, Honest`);

export const towns = list(`Aberdeen, Antwerp, Bergen, Bilbao, Bologna, Bremen, Brno, Cork, Galway, Gdańsk, Göteborg,
  Graz, Kiruna, Leeds, Lille, Lyon, Malmö, Nantes, Odense, Porto, Tampere, Tartu, Trieste, Utrecht, York, Zürich`);
