# People with several rows, and rows that take a hire or a leave back: docs/rosters.md and docs/hr-sources.md.

== A joiner's row and a leaver's are one employment
account ann Ann Abel ann@a.example made=2020-01-06
account bob Bob Birch bob@a.example made=2020-01-06
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Joiner,2020-01-06,
  1,Ann,Abel,ann@a.example,Leaver,,2027-01-31
  2,Bob,Birch,bob@a.example,Leaver,,2027-03-31
  2,Bob,Birch,bob@a.example,Joiner,2020-01-06,
> account bob: Bob Birch, bob@a.example; of 2
> due for 2: offboard at 2027-04-01 00:00:00Z

== A hire whose end has a row of its own starts on their day
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Joiner,2027-04-01,
  1,Ann,Abel,ann@a.example,Leaver,,2027-08-31
> due for 1: onboard at 2027-04-01 00:00:00Z
until 2027-04-02 09:00
> account ann@a.example: Ann Abel; of 1
> due for 1: offboard at 2027-09-01 00:00:00Z

== An end in a row of its own is a rehire's old one if it is before their start
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Joiner,2020-01-06,
  1,Ann,Abel,ann@a.example,Leaver,,2022-01-31
  1,Ann,Abel,ann@a.example,Joiner,2024-01-08,
> account ann@a.example: Ann Abel; of 1

== A leaver's row that may be about another job is a review, even ahead of its day
roster
  1,Ann,Abel,ann@a.example,IT,2020-01-06,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Joiner,2020-01-06,
  1,Ann,Abel,ann@a.example,Leaver,2020-01-06,2027-03-10
> account ann@a.example: Ann Abel; of 1
> review of 1, doubtful_record: delete ann@a.example
>   HR lists them twice: as leaving on 2027-03-10, and in an employment that has no such end. That may be one of two jobs, or a row that nobody closed.
approve
until 2027-03-11 09:00
> no account

== An end to come that is approved before the person is linked stands
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Mover,,
  1,Ann,Abel,ann@a.example,Leaver,,2027-03-10
approve
roster
  Employee ID,First Name,Last Name,Work Email,Action,Start Date,End Date
  1,Ann,Abel,ann@a.example,Mover,,
  1,Ann,Abel,ann@a.example,Leaver,,2027-03-10
> account ann@a.example: Ann Abel; of 1
> due for 1: offboard at 2027-03-11 00:00:00Z

== A rescinded rehire hides no leave, and gets no account
account ann Ann Abel ann@a.example made=2020-01-06
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Active Status,Hire Rescinded
  1,Ann,Abel,ann@a.example,2020-01-06,2026-06-30,0,0
  1,Ann,Abel,ann@a.example,2027-03-15,,0,1
> no account
until 2027-03-16 09:00
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Active Status,Hire Rescinded
  1,Ann,Abel,ann@a.example,2020-01-06,2026-06-30,0,0
  1,Ann,Abel,ann@a.example,2027-03-15,,0,1
> no account

== A rehire that is rescinded after it was scheduled gets no account, in one row or two
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Active Status,Hire Rescinded
  1,Ann,Abel,ann@a.example,2020-01-06,2026-06-30,0,0
  1,Ann,Abel,ann@a.example,2027-03-15,,0,0
  2,Bob,Birch,bob@a.example,2027-03-15,2026-06-30,0,0
> due for 1: onboard at 2027-03-15 00:00:00Z
> due for 2: onboard at 2027-03-15 00:00:00Z
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Active Status,Hire Rescinded
  1,Ann,Abel,ann@a.example,2020-01-06,2026-06-30,0,0
  1,Ann,Abel,ann@a.example,2027-03-15,,0,1
  2,Bob,Birch,bob@a.example,2027-03-15,2026-06-30,0,1
until 2027-03-16 09:00
> no account

== A termination that is taken back, and keeps its date, is a review and no longer scheduled
roster
  1,Ann,Abel,ann@a.example,IT,2020-01-06,2027-03-03
settle
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Status
  1,Ann,Abel,ann@a.example,2020-01-06,2027-03-03,Termination Rescinded
until 2027-03-05 09:00
> account ann@a.example: Ann Abel; of 1
> review of 1, doubtful_record: delete ann@a.example
>   HR gives an end of their employment, but also denies it or says that it was taken back.
roster
  Employee ID,First Name,Last Name,Work Email,Hire Date,Termination Date,Status
  1,Ann,Abel,ann@a.example,2020-01-06,,Termination Rescinded
> account ann@a.example: Ann Abel; of 1

== A first import asks about the account that a coming rehire has kept
account ann Ann Abel ann@a.example made=2020-01-06
roster
  1,Ann,Abel,ann@a.example,IT,2020-01-06,2026-06-30
  1,Ann,Abel,ann@a.example,IT,2027-06-01,
> account ann: Ann Abel, ann@a.example; of 1
> review of 1, doubtful_record: delete ann
>   One employment has ended, and the next is yet to start. Until then they need no account, but a deletion loses its roles.
> due for 1: onboard at 2027-06-01 00:00:00Z
roster
  1,Ann,Abel,ann@a.example,IT,2020-01-06,2026-06-30
  1,Ann,Abel,ann@a.example,IT,2027-06-01,
approve
> due for 1: onboard at 2027-06-01 00:00:00Z
roster
  1,Ann,Abel,ann@a.example,IT,2020-01-06,2026-06-30
  1,Ann,Abel,ann@a.example,IT,2027-06-01,
until 2027-06-02 09:00
> account ann: Ann Abel, ann@a.example; of 1, made again

== A rehire whose old account is kept goes on with it
account ann Ann Abel ann@a.example made=2020-01-06
roster
  1,Ann,Abel,ann@a.example,IT,2027-06-01,2026-06-30
reject
roster
  1,Ann,Abel,ann@a.example,IT,2027-06-01,2026-06-30
> account ann: Ann Abel, ann@a.example; of 1
> finding on 1: an operator rejected the removal
> due for 1: onboard at 2027-06-01 00:00:00Z
until 2027-06-02 09:00
roster
  1,Ann,Abel,ann@a.example,IT,2027-06-01,2026-06-30
> account ann: Ann Abel, ann@a.example; of 1

== A coming rehire costs no review with no account, or with one that was made for their return
account bob Bob Birch bob@a.example made=2027-02-20
roster
  1,Ann,Abel,ann@a.example,IT,2027-06-01,2026-06-30
  2,Bob,Birch,bob@a.example,IT,2027-06-01,2026-06-30
> account bob: Bob Birch, bob@a.example; unlinked
> due for 1: onboard at 2027-06-01 00:00:00Z
> due for 2: onboard at 2027-06-01 00:00:00Z
until 2027-06-02 09:00
> account ann@a.example: Ann Abel; of 1
> account bob: Bob Birch, bob@a.example; of 2

== The old account of a rehire outside the scope is asked about, and goes if the rehire is taken back
set Scope department == "IT"
account ann Ann Abel ann@a.example made=2020-01-06
hr
  1 Ann Abel ann@a.example is=dated department=Sales end=2026-06-30
  1 is=dated department=Sales start=2027-06-01
read
> account ann: Ann Abel, ann@a.example; of 1
> review of 1, doubtful_record: delete ann
>   One employment has ended, and the next is yet to start. Until then they need no account, but a deletion loses its roles.
hr
  1 Ann Abel ann@a.example is=dated department=Sales end=2026-06-30
read
wait 2d
> no account

== Looking for an old account gives none to a hire who may be a no-show
hr
  1 Ann Abel ann@a.example start=2027-03-15 end=2027-02-19 status=inactive
read
wait 1d
read
> no account
