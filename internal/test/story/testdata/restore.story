# Undoing a wrong deletion: docs/undoing.md.

== A restoration brings back all accounts, stands while HR says the same, and is forgotten when HR corrects it
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
account zoe-admin Zoe Weber zoe@a.example
link 1 zoe-admin also
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> no account
restore 1
restore 1
> account zoe-admin: Zoe Weber, zoe@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> account zoe-admin: Zoe Weber, zoe@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
leavers
> leavers: none
# A file without the column corrects nothing.
roster
  Employee ID,First Name,Last Name,Work Email
  1,Zoe,Weber,zoe@a.example
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> account zoe-admin: Zoe Weber, zoe@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
> account zoe-admin: Zoe Weber, zoe@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> no account
restore 1
> account zoe-admin: Zoe Weber, zoe@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== A termination with another date counts, and so does a dismissal
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2015-07-11,2027-02-26
restore 1
restore 2
> account ben@a.example: Ben Kato; of 2, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
> finding on 2: restored, but HR says that they have left
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-28
dismiss 2
> no account

== A status that stays terminated deletes nothing, and a date that HR fills in afterwards is asked about once
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,
restore 1
settle
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,2027-02-26
> account zoe@a.example: Zoe Weber; of 1, made again
> review of 1, doubtful_record: delete zoe@a.example
>   HR says that they have left, but an operator has restored them, and HR may have said so already then.
> finding on 1: restored, but HR says that they have left
reject
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,2027-02-26
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: an operator rejected the removal
> finding on 1: restored, but HR says that they have left

== A replayed offboard deletes nothing, a cancel ends the finding, and a newer offboard counts
onboard 1 Zoe Weber zoe@a.example login=zw
settle
offboard 1
restore 1
again offboard 1
> account zw: Zoe Weber, zoe@a.example; of 1, made again
> finding on 1: restored, but HR says that they have left
cancel 1
> account zw: Zoe Weber, zoe@a.example; of 1, made again
offboard 1
> no account

== HR's termination, of which the ledger never heard after an offboard, is a review
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
offboard 1
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
restore 1
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
> account zoe@a.example: Zoe Weber; of 1, made again
> review of 1, doubtful_record: delete zoe@a.example
>   HR says that they have left, but an operator has restored them, and HR may have said so already then.
> finding on 1: restored, but HR says that they have left

== A revocation that is heard again deletes nothing
hr
  1 Zoe Weber zoe@a.example
read
wait 1d
revoke 1
wait 1h
restore 1
settle
read
settle
revoke 1 2h
> account zoe@a.example: Zoe Weber; of 1, made again

== Entra's later DELETE is the same leave, and a deactivation after a reactivation is a new one
scim u1 active Zoe Weber zoe@a.example
scim u2 active Ben Kato ben@a.example
settle
scim u1,u2 inactive
wait 4d
restore u1
restore u2
scim u1,u2 inactive
wait 30d
scim u1 deleted
scim u2 active
wait 4d
> account ben@a.example: Ben Kato; of u2, made again
> account zoe@a.example: Zoe Weber; of u1, made again
> finding on u1: restored, but the identity provider has them inactive
scim u2 inactive
wait 4d
> account zoe@a.example: Zoe Weber; of u1, made again
> finding on u1: restored, but the identity provider has them inactive

== Within the grace, a restoration only keeps the account
scim u1 active Zoe Weber zoe@a.example
settle
scim u1 inactive
restore u1
wait 4d
> account zoe@a.example: Zoe Weber; of u1
> finding on u1: restored, but the identity provider has them inactive

== A deletion that is delayed, held, in a review or scheduled is simply called off
set RemovalDelayHours 4
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2015-07-11,
  3,Ada,Okoro,ada@a.example,IT,2015-07-11,
settle
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,2027-02-26
  2,Ben,Kato,ben@a.example,Active,2027-01-15
  3,Ada,Okoro,ada@a.example,Active,2027-03-05
> account ada@a.example: Ada Okoro; of 3
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> due for 1: offboard at 2027-03-01 13:00:00Z
> review of 2, doubtful_record: delete ben@a.example
>   The status is active, but the last day was 2027-01-15.
> due for 3: offboard at 2027-03-06 00:00:00Z
restore 1
restore 2
restore 3
again roster
> account ada@a.example: Ada Okoro; of 3
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: restored, but HR says that they have left
> finding on 2: restored, but HR says that they have left
wait 5d
roster
  Employee ID,First Name,Last Name,Work Email,Status,Termination Date
  1,Zoe,Weber,zoe@a.example,Terminated,2027-02-26
  2,Ben,Kato,ben@a.example,Active,2027-01-15
  3,Ada,Okoro,ada@a.example,Active,2027-03-05
> account ada@a.example: Ada Okoro; of 3
> account ben@a.example: Ben Kato; of 2
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: restored, but HR says that they have left
> finding on 2: restored, but HR says that they have left
> finding on 3: restored, but HR says that they have left

== Where only some accounts were deleted yet, the others are kept
set RemovalLimit 1
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further
> review of 1, removal_limit: delete zoe-admin
restore 1
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== A restoration while the worker is at the deletion loses nothing
# It may come before, between or after the two deletions.
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
meanwhile restore 1
settle
restore 1
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further
> account zoe@a.example: Zoe Weber; of 1
> finding on 1: restored, but HR says that they have left
> or
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left
> or
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== After a cancel, a restoration adds the further account
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
settle
cancel 1
restore 1
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further, made again
> account zoe@a.example: Zoe Weber; of 1, made again

== After a rehire, there is nothing to restore
onboard 1 Zoe Weber zoe@a.example
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
wait 9d
onboard 1 Zoe Weber zoe@a.example on=2027-03-09
restore 1
> account zoe@a.example: Zoe Weber; of 1, made again

== Without the history only the ordinary account comes back, and none of someone who was forgotten
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
offboard 2
forget 2
restore 1 expired
restore 2
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== Someone outside the scope, who never had an onboard, is restored too
set Scope department == "IT"
account bkato Ben Kato ben@a.example
roster
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,
settle
roster
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,2027-02-26
restore 2
settle
roster
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,2027-02-26
> account bkato: Ben Kato, ben@a.example; of 2, made again
> finding on 2: restored, but HR says that they have left
roster
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,
> account bkato: Ben Kato, ben@a.example; of 2, made again

== Someone who left the scope stays until they have been back in it, or leave the company
set Scope department == "IT"
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,
restore 1
restore 2
settle
roster
  1,Zoe,Lind,zoe@a.example,Sales,2015-07-11,
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,2027-03-05
settle
roster
  2,Ben,Kato,ben@a.example,Sales,2015-07-11,2027-03-05
> account ben@a.example: Ben Kato; of 2, made again
> account zoe@a.example: Zoe Lind; of 1, made again
> finding on 1: restored, but HR has them outside the scope
> finding on 2: restored, but HR has them outside the scope
> due for 2: offboard at 2027-03-06 00:00:00Z
roster
  1,Zoe,Lind,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Lind,zoe@a.example,Sales,2015-07-11,
wait 5d
> no account

== Undoing a dismissal lets the leave that it replaced stand, whichever came first
onboard 1 Zoe Weber zoe@a.example
onboard 2 Ben Kato ben@a.example
settle
offboard 1 on=2027-03-31
dismiss 1
dismiss 2
settle
offboard 2 on=2027-03-31
restore 1
restore 2
settle
restore 1
restore 2
> account ben@a.example: Ben Kato; of 2, made again
> account zoe@a.example: Zoe Weber; of 1, made again
> due for 1: offboard at 2027-04-01 00:00:00Z
> due for 2: offboard at 2027-04-01 00:00:00Z

== An account that someone has made again by hand is linked, under either login
onboard 1 Zoe Weber zoe@a.example login=zw
onboard 2 Ben Kato ben@a.example login=bk
settle
offboard 1
offboard 2
account zw Zoe Weber zoe@a.example made=2027-03-02
account kato Ben Kato ben@a.example made=2027-03-02
wait 1d
restore 1
restore 2
> account kato: Ben Kato, ben@a.example; of 2
> account zw: Zoe Weber, zoe@a.example; of 1
> finding on 1: restored, but HR says that they have left
> finding on 2: restored, but HR says that they have left

== A login that is taken is a dead letter, and the further account follows the link to another
onboard 1 Zoe Weber zoe@a.example login=zw
account zoe-admin Zoe Admin admin@a.example
link 1 zoe-admin also
offboard 1
account zw Zack Wolf zack@a.example
restore 1
> account zw: Zack Wolf, zack@a.example; unlinked
> dead letter of 1: conflict
account zweber Zoe Weber z.weber@a.example
link 1 zweber
replay
> account zoe-admin: Zoe Admin, admin@a.example; of 1, further, made again
> account zw: Zack Wolf, zack@a.example; unlinked
> account zweber: Zoe Weber, zoe@a.example; of 1
> finding on 1: restored, but HR says that they have left

== A further account whose login is taken holds nothing up, and comes at the next try
onboard 1 Zoe Weber zoe@a.example
account adm Zoe Admin admin@a.example
link 1 adm also
offboard 1
settle
account adm Zack Wolf zack@a.example
restore 1
update 1 last=Lind
> account adm: Zack Wolf, zack@a.example; unlinked
> account zoe@a.example: Zoe Lind; of 1, made again
> finding on 1: restored, but HR says that they have left
delete-by-hand adm
restore 1
> account adm: Zoe Admin, admin@a.example; of 1, further, made again
> account zoe@a.example: Zoe Lind; of 1, made again
> finding on 1: restored, but HR says that they have left

== A login that is left over in single sign-on is not exchanged for another
set LoginPattern {f}{last}
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
helix keeps zweber
restore 1
wait 3h
> dead letter of 1: conflict
helix works
restore 1
replay
> account zweber: Zoe Weber, zoe@a.example; of 1, made again
> finding on 1: restored, but HR says that they have left

== An address that has gone to someone else is a dead letter
onboard 1 Zoe Weber z@a.example login=zw
settle
offboard 1
wait 2d
onboard 2 Zack Wolf z@a.example login=wolf
restore 1
> account wolf: Zack Wolf, z@a.example; of 2
> dead letter of 1: conflict

== A restoration waits for a pause to end
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
pause
restore 1
> paused for 1: onboard
resume
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== A stranger's termination under the id brings none of their details to the new account
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
settle
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
approve
restore 1
settle
roster
  1,Quinn,Ivanova,quinn@b.example,IT,2023-02-01,2027-01-31
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== Restored people count towards no bulk review
set RemovalLimit 1
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,
  2,Ben,Kato,ben@a.example,IT,2015-07-11,
settle
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
restore 1
wait 1d
roster
  1,Zoe,Weber,zoe@a.example,IT,2015-07-11,2027-02-26
  2,Ben,Kato,ben@a.example,IT,2015-07-11,2027-02-26
> account zoe@a.example: Zoe Weber; of 1, made again
> finding on 1: restored, but HR says that they have left

== An account that was nobody's is so again, whether or not it had been deleted
# The second restoration may come before or after its deletion.
account till Front Desk till@a.example
account test Test One test@a.example
dismiss-account till
restore till
settle
dismiss-account test
meanwhile restore test
> account test: Test One, test@a.example; unlinked
> account till: Front Desk, till@a.example; unlinked, made again
> or
> account test: Test One, test@a.example; unlinked, made again
> account till: Front Desk, till@a.example; unlinked, made again

== A sponsored account comes back, and is reported until it has a last day
onboard 1 Zoe Weber zoe@a.example
sponsor Kai Berg kai@b.example by=zoe@a.example until=2027-03-02
wait 3d
restore kai@b.example
> account kai@b.example: Kai Berg; of sponsored:d19f218bd08f, made again
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:d19f218bd08f: made, active; zoe@a.example (person 1), with no end
> finding on sponsored:d19f218bd08f: restored, but the sponsorship has ended, and has no new last day
extend kai@b.example until=2027-03-10
> account kai@b.example: Kai Berg; of sponsored:d19f218bd08f, made again
> account zoe@a.example: Zoe Weber; of 1
> sponsorship sponsored:d19f218bd08f: made, active; zoe@a.example (person 1), until 2027-03-10
> due for sponsored:d19f218bd08f: offboard at 2027-03-11 00:00:00Z
wait 9d
> account zoe@a.example: Zoe Weber; of 1

== An id that was handed over is not restored
onboard 1 Zoe Weber zoe@a.example
settle
offboard 1
restore 1
hand 2 zoe@a.example
restore 1
> account zoe@a.example: Zoe Weber; of 2, made again
