<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level3/version1/core" level="3" version="1">
  <model id="model_1">
    <notes><p xmlns="http://www.w3.org/1999/xhtml">Written by sbml-wr 0.2.0 from model_1. The reactions were replaced by a reduced weakly reversible network, which is a mathematical form of the model and no claim about its chemistry. Any other notes describe the original.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">The new rate constants were worked out from the values of the original parameters, and do not follow changes to them.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">This is about the core: the model without what starts at zero and is never made (V).</p>
    </notes>
    <annotation>
      <wr:realization xmlns:wr="urn:sbml-wr" version="1" tool="0.2.0" relation="reduced" require="weakly-reversible" objective="dense" absent="V"/>
    </annotation>
    <listOfCompartments>
      <compartment id="compartment_1" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="1" boundaryCondition="false" constant="false"/>
      <species id="V" compartment="compartment_1" hasOnlySubstanceUnits="true" initialAmount="0" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="k_R1" value="1" constant="true"/>
      <parameter id="k_R2" value="1" constant="true"/>
      <parameter id="k_R3" value="2" constant="true"/>
      <parameter id="k_R3_back" value="1" constant="true"/>
      <parameter id="k_wr_1" sboTerm="SBO:0000153" value="1" constant="true"/>
      <parameter id="k_wr_2" sboTerm="SBO:0000153" value="2" constant="true"/>
    </listOfParameters>
    <listOfReactions>
      <reaction id="wr_1" sboTerm="SBO:0000176" name="A -&gt; 0" reversible="false" fast="false">
        <listOfReactants>
          <speciesReference species="A" sboTerm="SBO:0000010" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>k_wr_1</ci>
              <ci>A</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="wr_2" sboTerm="SBO:0000176" name="0 -&gt; A" reversible="false" fast="false">
        <listOfProducts>
          <speciesReference species="A" sboTerm="SBO:0000011" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <ci>k_wr_2</ci>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
