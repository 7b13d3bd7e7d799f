"""The file of pairs made and rejected."""

import pytest

from amf_xl.sheets.inputs.erp.made_file import read_made
from amf_xl.sheets.problems import Level
from tests.inputs.test_meanings import pooled


@pytest.mark.parametrize(
    "text",
    [
        "Order,Ref,Size,Pairs,Rejected|1,a,42,100,3|1.0,A,T42,20,|stock,A,41,0,1",
        "Produção||Encomenda;Artigo;Tam;Qtd produzida;Qtd refugo|1;A;42;120;3|STOCK;A;41;;1",
    ],
)
def test_a_file_of_pairs_made(file, text):
    good, rejected, problems = read_made(file(text), pooled().read().found)
    assert (good, rejected) == ({("1", "A", 42): 120}, {("1", "A", 42): 3, ("STOCK", "A", 41): 1})
    assert {problem.level for problem in problems} <= {Level.NOTE}


@pytest.mark.parametrize(
    "text", ["Order,Ref,41,42,Rejected|1,A,5,5,2", "Order,Ref,42|1,B,5", "Order,Ref,42"]
)
def test_a_file_of_pairs_made_that_cannot_be_booked(file, text):
    assert read_made(file(text), pooled().read().found)[2][0].level is Level.FAULT
