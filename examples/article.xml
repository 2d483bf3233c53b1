<?xml version="1.0" encoding="UTF-8"?>
<!-- The references of an article, tagged as JATS does. -->
<article>
  <back>
    <ref-list>
      <ref id="r1">
        <element-citation publication-type="journal">
          <person-group person-group-type="author">
            <name><surname>Codd</surname><given-names>E. F.</given-names></name>
          </person-group>
          <article-title>A relational model of data for large shared data banks</article-title>
          <source>Communications of the ACM</source>
          <year>1970</year>
          <pub-id pub-id-type="doi">10.1145/362384.362685</pub-id>
        </element-citation>
      </ref>
      <ref id="r2">
        <mixed-citation publication-type="journal"><name><surname>Bayer</surname><given-names>R.</given-names></name>,
          <name><surname>McCreight</surname><given-names>E.</given-names></name> (<year>1972</year>).
          <article-title>Organization and maintenance of
            large ordered indexes</article-title>. <source>Acta Informatica</source>.</mixed-citation>
      </ref>
    </ref-list>
  </back>
</article>
