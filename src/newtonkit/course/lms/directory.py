"""Tell which student of the class a file or a row speaks of."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from typing import Any

from nbgrader.api import Student

from newtonkit.course.lms.person import Person
from newtonkit.course.records.register import Records


class Directory:
    """The class, as the gradebook and the course's records know it."""

    def __init__(self, gradebook: Any, records: Records) -> None:
        self.gradebook, self.records = gradebook, records
        columns = Student.first_name, Student.last_name, Student.email, Student.lms_user_id
        self.students: dict[str, Person] = {}
        self.index: dict[tuple[str, str], set[str]] = defaultdict(set)
        for row in gradebook.db.query(Student.id, *columns):
            self.remember(Person(*(value or "" for value in row)))

    def remember(self, student: Person) -> None:
        self.students[student.id] = student
        keys = [("id", student.id), ("email", student.email), ("lms", student.lms_id)]
        for kind, key in keys + [("name", spelling) for spelling in student.spellings]:
            if key:
                self.index[kind, key.casefold()].add(student.id)

    def only(self, kind: str, key: str) -> str | None:
        found = self.index.get((kind, key.casefold()), set())
        return min(found) if len(found) == 1 else None

    def by_id(self, person: Person) -> str | None:
        """Match on anything but the name alone."""
        found = [self.only("lms", person.lms_id), person.id if person.id in self.students else None]
        found += [self.only("id", key) for key in (person.id, person.lms_id, person.email)]
        # Two students with ids of their own stay apart, even if they share an address.
        found += [self.only("email", person.id or person.email)]
        if (known := self.records.participants.get(person.participant)) in self.students:
            found += [known] * bool(self.students[known].spellings & person.spellings)
        return next((id for id in found if id and not self.differs(id, person, "lms_id")), None)

    def differs(self, student: str, person: Person, field: str) -> bool:
        ours, theirs = getattr(self.students[student], field), getattr(person, field)
        return bool(ours and theirs and ours.casefold() != theirs.casefold())

    def namesakes(self, person: Person) -> set[str]:
        found = {id for name in person.spellings for id in self.index.get(("name", name), ())}
        fields = "lms_id", "email"
        return {id for id in found if not any(self.differs(id, person, f) for f in fields)}

    def match(self, people: Iterable[Person]) -> dict[Person, str | None]:
        """Match each by id, or else by a name that nobody shares, here or in the class."""
        found = {person: self.by_id(person) for person in people}
        guesses = {person: self.namesakes(person) for person, id in found.items() if not id}
        claims = Counter([*found.values(), *(id for ids in guesses.values() for id in ids)])
        return found | {
            person: min(ids)
            for person, ids in guesses.items()
            if len(ids) == 1 == claims[min(ids)] and not person.id
        }

    def enrol(self, people: Collection[tuple[str, Person]]) -> None:
        """Add or update these students in one transaction. What a source lacks is kept."""
        for id, person in people:
            student = self.gradebook.db.get(Student, id) or Student(id=id)
            is_same = person.spellings & self.students.get(id, Person()).spellings
            if not (person.participant and is_same):  # Moodle does not say where a name divides
                student.first_name = person.first_name or student.first_name
                student.last_name = person.last_name or student.last_name
            student.email = person.email or student.email
            student.lms_user_id = person.lms_id or student.lms_user_id
            self.gradebook.db.add(student)
            if person.participant:
                self.records.participants[person.participant] = id
        self.gradebook.db.commit()
