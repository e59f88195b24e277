"""How long `roundlot explain` takes on a published warehouse, against printing the version.

    python benchmarks/explain.py FOLDER

It asks for the costliest cases that it can find, and takes the best of three times for each.
"""

import subprocess
import sys
import time

from roundlot import connect

SUBJECTS = {
    "the fixing with most inputs": """
        select 'fixing', benchmark, date, '--tenor', tenor from marts.fixings
        order by inputs desc, date limit 1
    """,
    "the loan with most rivals": """
        select 'loan', loan_id from marts.loans order by alternatives desc, loan_id limit 1
    """,
    "the longest loan": """
        select 'loan', loan_id from marts.loans order by days desc, loan_id limit 1
    """,
    "a round payment in no loan": """
        select 'payment', value_date, payment_id
        from marts.payments anti join marts.loan_payments using (value_date, payment_id)
        where amount % 10000000 = 0
            and value_date = (select quantile_disc(date, 0.5) from marts.payment_days)
        order by amount, payment_id limit 1
    """,
}


def seconds(*arguments: object) -> float:
    times = []
    for _ in range(3):
        start = time.perf_counter()
        command = [sys.executable, "-m", "roundlot", *map(str, arguments)]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        times.append(time.perf_counter() - start)
    return min(times)


def main(folder: str) -> None:
    with connect(folder) as warehouse:
        [(payments,)] = warehouse.sql("select count(*) from marts.payments").fetchall()
        subjects = {name: warehouse.sql(query).fetchall() for name, query in SUBJECTS.items()}
    start_up = seconds("--version")
    print(f"{payments:,} payments; roundlot --version takes {start_up:.2f} s")
    for name, found in subjects.items():
        for subject in found:
            taken = seconds("explain", *subject, "--dir", folder)
            print(f"{name:30}{taken:6.2f} s{taken / start_up:6.1f} times as long")


if __name__ == "__main__":
    main(sys.argv[1])
