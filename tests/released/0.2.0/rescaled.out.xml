<?xml version="1.0" encoding="UTF-8"?>
<!-- Created by libAntimony version v3.3.0 with libSBML version 5.21.2. --><sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">
  <model metaid="__main" id="__main">
    <notes><p xmlns="http://www.w3.org/1999/xhtml">Written by sbml-wr 0.2.0 from __main. The reactions were replaced by a translated weakly reversible network, which is a mathematical form of the model and no claim about its chemistry. Any other notes describe the original.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">The rate laws are the original ones, up to constant factors, so this is a generalized network, to which the theorems on mass action do not apply.</p>
    <p xmlns="http://www.w3.org/1999/xhtml">These reactions were rescaled, which multiplies the stoichiometry and divides the rate: J1 by 2, J3 by 3.</p>
    </notes>
    <annotation>
      <wr:realization xmlns:wr="urn:sbml-wr" version="1" tool="0.2.0" relation="translated" require="weakly-reversible" objective="dense"/>
    </annotation>
    <listOfCompartments>
      <compartment sboTerm="SBO:0000410" id="default_compartment" spatialDimensions="3" size="1" constant="true"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="A" compartment="default_compartment" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
      <species id="B" compartment="default_compartment" initialConcentration="1" hasOnlySubstanceUnits="false" boundaryCondition="false" constant="false"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction id="J1_rescaled" reversible="false">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="4" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B" stoichiometry="2" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <times/>
                <apply>
                  <power/>
                  <ci>A</ci>
                  <cn type="integer">2</cn>
                </apply>
                <ci>B</ci>
              </apply>
              <cn type="integer">2</cn>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="J2" reversible="false">
        <listOfReactants>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <ci> B </ci>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="J3_rescaled" reversible="false">
        <listOfReactants>
          <speciesReference species="A" stoichiometry="1" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="A" stoichiometry="4" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <divide/>
              <apply>
                <plus/>
                <cn type="integer">1</cn>
                <ci>A</ci>
              </apply>
              <cn type="integer">3</cn>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="J4" reversible="false">
        <listOfReactants>
          <speciesReference species="B" stoichiometry="2" constant="true"/>
        </listOfReactants>
        <listOfProducts>
          <speciesReference species="B" stoichiometry="1" constant="true"/>
        </listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply>
              <power/>
              <ci> B </ci>
              <cn type="integer"> 2 </cn>
            </apply>
          </math>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
