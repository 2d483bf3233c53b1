<shop>
  <customers>
    <customer id="c1" city="Oslo" since="2019-03-14"><name>Ingrid Berg</name><email>ingrid@example.org</email></customer>
    <customer id="c2" city="Lyon" since="2021-11-02"><name>Émile Roux</name><email>emile.roux@example.com</email><email>er@example.org</email></customer>
    <customer id="c3" city="Oslo" since="2023-06-30"><name>anders Dahl</name></customer>
    <customer id="c4" city="Cork" since="2020-02-29"><name>Zoe O'Neill</name><email>zoe at example</email></customer>
  </customers>
  <products>
    <product id="p1" kind="tea" tags="green loose"><name>Sencha</name><price>9.50</price><stock>40</stock></product>
    <product id="p2" kind="tea" tags="black bags sale"><name>Assam</name><price>4.25</price><stock>0</stock></product>
    <product id="p3" kind="pot" tags="iron"><name>Kettle</name><price>100</price><stock>3</stock></product>
    <product id="p4" kind="cup" tags="sale clay"><name>Bowl</name><price>12.00</price><stock>n/a</stock></product>
    <product id="p5" kind="pot" tags="clay"><name>Teapot</name><price>12</price><stock>9</stock></product>
  </products>
  <orders>
    <order id="o1" customer="c1" date="2024-01-05" paid="true"><item product="p1" count="2"/><item product="p3" count="1"/></order>
    <order id="o2" customer="c2" date="2024-01-19" paid="false"><item product="p2" count="10"/></order>
    <order id="o3" customer="c1" date="2024-02-29" paid="1"><item product="p1" count="1"/><item product="p2" count="4"/><item product="p4" count="6"/></order>
    <order id="o4" customer="c4" date="2023-12-31" paid="0"><item product="p4" count="2"/><item product="p1" count="9"/></order>
    <order id="o5" customer="c9" date="2024-02-01"/>
  </orders>
</shop>
