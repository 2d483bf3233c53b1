<Invoice xmlns="urn:example:invoice" xmlns:p="urn:example:party">
  <ID>INV-2024-0117</ID>
  <IssueDate>2024-01-31</IssueDate>
  <DueDate>2024-03-01</DueDate>
  <Sent>2024-01-31T23:30:00-05:00</Sent>
  <Terms>P30D</Terms>
  <Currency>EUR</Currency>
  <Note>  Deliver to the
    side door.  </Note>
  <p:Seller><p:Name>Müller &amp; Söhne</p:Name><p:VAT>DE123456789</p:VAT><p:IBAN>DE89 3704 0044 0532 0130 00</p:IBAN></p:Seller>
  <p:Buyer><p:Name>Harbour Café</p:Name><p:VAT/></p:Buyer>
  <Line id="l1"><Item>Flour</Item><Quantity unit="kg">3</Quantity><Price>1.10</Price><Amount currency="EUR">3.30</Amount><Rate>7</Rate></Line>
  <Line id="l2"><Item>Whisk</Item><Quantity>2</Quantity><Price>12.45</Price><Amount currency="EUR">24.90</Amount><Rate>19</Rate></Line>
  <Line id="l3"><Item>Yeast</Item><Quantity unit="kg">0.5</Quantity><Price>4.70</Price><Amount currency="EUR">2.35</Amount><Rate>7</Rate></Line>
  <Line id="l4"><Item>Oven</Item><Quantity>1</Quantity><Price>1199.99</Price><Discount>100.00</Discount><Amount currency="EUR">1099.99</Amount><Rate>19</Rate></Line>
  <Tax id="t1" rate="7"><Base>5.65</Base><Amount currency="EUR">0.40</Amount></Tax>
  <Tax id="t2" rate="19"><Base>1124.89</Base><Amount currency="USD">213.73</Amount></Tax>
  <Net>1130.54</Net>
  <Payable>1344.67</Payable>
</Invoice>
