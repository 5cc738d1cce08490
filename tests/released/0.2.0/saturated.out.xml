<?xml version="1.0" encoding="UTF-8"?>
<!-- Created by libAntimony version v3.3.0 with libSBML version 5.21.2. --><sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="saturated" id="saturated">
    <notes><p xmlns="http://www.w3.org/1999/xhtml">Written by sbml-wr 0.2.0 from saturated. The reactions were replaced by a modulated weakly reversible network, which is a mathematical form of the model and no claim about its chemistry. Any other notes describe the original.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">The new rate constants were worked out from the values of the original parameters, and do not follow changes to them.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">Each rate is mass action times a function of the state, which a rule gives. The theorems that need constant rates do not apply.</p>
    </notes>
    <annotation>
      <wr:realization xmlns:wr="urn:sbml-wr" version="1" tool="0.2.0" relation="modulated" require="weakly-reversible" objective="dense"/>
    </annotation>
    <listOfCompartments>
      <compartment sboTerm="SBO:0000410" id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="S" compartment="default_compartment" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="P" compartment="default_compartment" initialConcentration="0" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfParameters>
      <parameter id="Vk" value="2" constant="true"/>
      <parameter id="Kk" value="0.5" constant="true"/>
      <parameter id="Vp" value="1" constant="true"/>
      <parameter id="Kp" value="0.2" constant="true"/>
      <parameter id="k_wr_1" sboTerm="SBO:0000153" constant="false"/>
      <parameter id="k_wr_2" sboTerm="SBO:0000153" constant="false"/>
    </listOfParameters>
    <listOfRules>
      <assignmentRule variable="k_wr_1">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer">4</cn>
            <apply>
              <plus/>
              <cn type="integer">1</cn>
              <apply>
                <times/>
                <cn type="integer">2</cn>
                <ci>S</ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
      <assignmentRule variable="k_wr_2">
        <math xmlns="http://www.w3.org/1998/Math/MathML">
          <apply>
            <divide/>
            <cn type="integer">5</cn>
            <apply>
              <plus/>
              <cn type="integer">1</cn>
              <apply>
                <times/>
                <cn type="integer">5</cn>
                <ci>P</ci>
              </apply>
            </apply>
          </apply>
        </math>
      </assignmentRule>
    </listOfRules>
    <listOfReactions>
      <reaction id="wr_1" sboTerm="SBO:0000176" name="S -&gt; P" reversible="false">
        <listOfReactants>
          <speciesReference species="S" sboTerm="SBO:0000010" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="P" sboTerm="SBO:0000011" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>default_compartment</ci>
              <ci>k_wr_1</ci>
              <ci>S</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="wr_2" sboTerm="SBO:0000176" name="P -&gt; S" reversible="false">
        <listOfReactants>
          <speciesReference species="P" sboTerm="SBO:0000010" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="S" sboTerm="SBO:0000011" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw sboTerm="SBO:0000163">
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <times/>
              <ci>default_compartment</ci>
              <ci>k_wr_2</ci>
              <ci>P</ci>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
